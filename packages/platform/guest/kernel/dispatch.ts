// Every path through the kernel ends here, with nothing on the stack that anyone needs.

import { Status } from '../abi/index';
import { crossCalls } from './deferred/cross-call';
import { rcu } from './deferred/rcu';
import { runTasklets, runWork } from './deferred/work';
import { returnToCaller } from './domain/invocation';
import { Attention, type Hart } from './hart';
import { balanceLoad, onDeferred, onIdle, onKernelLeave, onThreadResume } from './hooks';
import { schedule } from './sched/scheduler';
import type { Thread } from './sched/thread';
import { finishThread } from './sched/thread-lifecycle';
import { serveInterrupts } from './trap';
import { resumeUser } from './trap-entry';

export function dispatch(hart: Hart): never {
  for (;;) {
    const attention = hart.takeAttention();
    const thread = hart.runQueue.current;
    if (attention !== 0) {
      attend(hart, attention);
    } else if (thread === null) {
      idle(hart);
    } else if (thread.domain.hasEnded) {
      leaveEndedDomain(thread);
    } else if (!onThreadResume(thread)) {
      thread.stopWaiting();
      thread.domain.ports.deliverUpcall(thread);
      hart.frame = thread.frame;
      onKernelLeave(hart);
      resumeUser(thread.frame);
    }
  }
}

function attend(hart: Hart, attention: u32): void {
  if ((attention & Attention.Kicks) !== 0) hart.sendKicks();
  // Most visits are for a kick or to schedule.
  if ((attention & (Attention.Deferred | Attention.Calls | Attention.Tasklets | Attention.Rcu)) !== 0) {
    if (onDeferred.used && (attention & Attention.Deferred) !== 0) onDeferred(hart);
    if ((attention & Attention.Calls) !== 0) crossCalls.serve(hart);
    if ((attention & Attention.Tasklets) !== 0) runTasklets(hart);
    if ((attention & Attention.Rcu) !== 0) rcu.reportQuiescent(hart);
  }
  if ((attention & Attention.Schedule) !== 0) schedule(hart);
  if ((attention & Attention.Balance) !== 0) balanceLoad(hart);
  if ((attention & Attention.Work) !== 0 && runWork(hart)) serveInterrupts(hart);
}

/** @noinline */
function idle(hart: Hart): void {
  if (!onIdle(hart)) waitForInterrupt();
  serveInterrupts(hart);
}

/** Only the hart that runs a thread ever takes it out of a domain, so ending a domain waits for no other hart. */
function leaveEndedDomain(thread: Thread): void {
  if (thread.invocation === null) finishThread(thread);
  else returnToCaller(thread, Status.PeerLost, 0);
}
