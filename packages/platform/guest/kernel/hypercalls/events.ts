import { EVENT_PORTS, Hypercall, Status } from '../../abi/index';
import { domains } from '../domain/table';
import { indexOfHandle } from '../handle';
import type { Thread } from '../sched/thread';

export function eventCall(thread: Thread, call: Hypercall): i32 {
  const ports = thread.domain.ports;
  switch (call) {
    case Hypercall.ChannelOpen:
    case Hypercall.ChannelClose:
    case Hypercall.ChannelSend:
      return thread.argument(0) < EVENT_PORTS ? channelCall(thread, call, thread.argument(0)) : Status.Invalid;
    case Hypercall.EventWait:
      return ports.wait(thread, thread.argument(0), thread.deadlineArgument(1));
    case Hypercall.EventHandler:
      if (thread.invocation !== null) return Status.Denied;
      return ports.setHandler(thread, thread.argument(0), thread.argument(1));
    case Hypercall.EventReturn:
      return ports.endUpcall(thread);
    default:
      return Status.Unknown;
  }
}

function channelCall(thread: Thread, call: Hypercall, port: u32): Status {
  const ports = thread.domain.ports;
  if (call === Hypercall.ChannelSend) return ports.send(thread.domain.id, port);
  if (call === Hypercall.ChannelClose) {
    ports.close(port);
    return Status.Ok;
  }
  if (!domains.isName(thread.argument(1)) || thread.argument(2) >= EVENT_PORTS) return Status.Invalid;
  ports.open(port, indexOfHandle(thread.argument(1)), thread.argument(2));
  return Status.Ok;
}
