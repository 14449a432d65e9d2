// Work item (iii): nothing in the kernel waits for the dead hart any more.

import {
  crossCalls,
  type Hart,
  onHartRemoved,
  rcu,
  thisHart,
  threads,
  ThreadState,
  wake,
} from '@faultline/platform/guest/kernel';
import { startCollector } from '../leftovers';

/** A timer leaves its queue before it fires, so the dead hart may have taken a thread's wake-up with it. */
export function wakeSleepers(): void {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread !== null && thread.state === ThreadState.Blocked && !thread.hart.isOnline) wake(thread);
  }
}

/** Whether it is complete. Calls that only the dead hart could have run are let go first, one at a time. */
export function updateServices(dead: Hart): boolean {
  const call = crossCalls.pendingOn(dead);
  if (call !== null) {
    crossCalls.discharge(call, dead, true);
    return false;
  }
  dead.tick.cancel();
  onHartRemoved(dead);
  thisHart().timers.adopt(dead.timers);
  rcu.reportQuiescent(dead);
  startCollector();
  return true;
}
