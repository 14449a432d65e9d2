import { Hypercall, type Status } from '../abi/index';
import { highWord } from '../common/time';
import { FOREVER } from './time';

let upcallHandler: ((ports: u32) => void) | null = null;

export function openChannel(port: u32, domain: u32, itsPort: u32): Status {
  return environmentCall(Hypercall.ChannelOpen, 0, port, domain, itsPort) as Status;
}

export function closeChannel(port: u32): Status {
  return environmentCall(Hypercall.ChannelClose, 0, port) as Status;
}

export function notify(port: u32): Status {
  return environmentCall(Hypercall.ChannelSend, 0, port) as Status;
}

/** The mask of those ports that were pending. An event is a hint to look: the end of a peer raises one too. */
export function awaitEvents(portMask: u32, deadline: u64 = FOREVER): i32 {
  return environmentCall(Hypercall.EventWait, 0, portMask, u32(deadline), highWord(deadline));
}

/** Interrupts the calling thread with `handler` whenever one of the ports is raised. Upcalls do not nest. */
export function onEvents(portMask: u32, handler: (ports: u32) => void): Status {
  upcallHandler = handler;
  return environmentCall(Hypercall.EventHandler, 0, addressOf(runUpcall), portMask) as Status;
}

function runUpcall(ports: u32): never {
  const handler = upcallHandler;
  if (handler !== null) handler(ports);
  for (;;) environmentCall(Hypercall.EventReturn, 0);
}
