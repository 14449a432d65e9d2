import { DomainField, Hypercall, Status } from '../../abi/index';
import { now, Reg } from '../../common/index';
import { kernelConsole } from '../console';
import { exitDomain } from '../domain/lifecycle';
import { HartSet } from '../hart-set';
import { instance } from '../instance';
import { onlineHarts } from '../hart';
import { mayRunOn } from '../sched/balance';
import { wake } from '../sched/scheduler';
import { Resume, type Thread } from '../sched/thread';
import { createThread, finishThread, threads } from '../sched/thread-lifecycle';
import { sleepUntil } from '../sched/wait-queue';
import { setBasePriority } from '../sync/mutex';

export function threadCall(thread: Thread, call: Hypercall): i32 {
  switch (call) {
    case Hypercall.Exit:
      exitDomain(thread.domain, thread.argument(0));
      return Status.Ok;
    case Hypercall.Output:
      return kernelConsole.output(
        thread.domain,
        thread.space,
        thread.argument(0),
        thread.argument(1),
        thread.argument(2),
      );
    case Hypercall.Yield:
      thread.hart.runQueue.endTurn();
      return Status.Ok;
    case Hypercall.Sleep:
      return sleep(thread);
    case Hypercall.Time:
      thread.frame.registers[Reg.A1] = instance.timeoutScale;
      return instance.ticksPerMicrosecond;
    case Hypercall.ThreadCreate:
      return spawn(thread);
    case Hypercall.ThreadExit:
      if (thread.invocation !== null) return Status.Denied;
      finishThread(thread);
      return Resume.Elsewhere;
    case Hypercall.ThreadJoin:
      return join(thread, thread.argument(0));
    case Hypercall.ThreadPriority:
      if (thread.invocation !== null || !mayHavePriority(thread, thread.argument(0))) return Status.Denied;
      setBasePriority(thread, thread.argument(0));
      return Status.Ok;
    case Hypercall.ThreadAffinity:
      return setAffinity(thread);
    case Hypercall.ThreadHart:
      return thread.hart.index;
    default:
      return Status.Unknown;
  }
}

function mayHavePriority(thread: Thread, priority: u32): boolean {
  return priority <= thread.domain.manifest[DomainField.Priority];
}

function sleep(thread: Thread): i32 {
  const result = sleepUntil(thread, thread.deadlineArgument(0));
  return result === Status.TimedOut ? Status.Ok : result;
}

function spawn(parent: Thread): i32 {
  if (!mayHavePriority(parent, parent.argument(3))) return Status.Denied;
  const thread = createThread(parent.domain, parent.argument(0), parent.argument(1), parent.argument(3));
  if (thread === null) return Status.NoMemory;
  thread.frame.registers[Reg.A0] = parent.argument(2);
  thread.frame.registers[Reg.Gp] = parent.frame.registers[Reg.Gp];
  wake(thread);
  return thread.handle;
}

function join(thread: Thread, handle: u32): i32 {
  const other = threads.find(handle);
  if (other === thread || (other !== null && other.home !== thread.domain)) return Status.Denied;
  return threads.join(thread, handle, thread.deadlineArgument(1));
}

/** Within the domain's own harts. */
function setAffinity(thread: Thread): i32 {
  if (thread.invocation !== null) return Status.Denied;
  const manifest = thread.home.manifest;
  const wanted = onStack(new HartSet());
  wanted.assign(
    thread.argument(0) & manifest[DomainField.AffinityLow],
    thread.argument(1) & manifest[DomainField.AffinityHigh],
  );
  if (!wanted.intersects(onlineHarts)) return Status.Invalid;
  thread.affinity.copyFrom(wanted);
  if (mayRunOn(thread, thread.hart)) return Status.Ok;
  // A thread is placed when it wakes, so it sleeps for no time.
  thread.timer.arm(now());
  thread.block();
  return Resume.Restart;
}
