import {
  type Hart,
  harts,
  lockQueues,
  mayRunOn,
  thisHart,
  type Thread,
  unlockQueues,
} from '@faultline/platform/guest/kernel';

/** A longer transaction would seldom get past the target's own scheduler. */
const THREADS_AT_ONCE = 2;

/** Work item (iv). Threads go to the lowest hart that may run them, and the load balancer spreads them from there. */
export function migrateThreads(dead: Hart): boolean {
  const from = dead.runQueue;
  for (let count = 0; count < THREADS_AT_ONCE; count++) {
    // The lock waits for a hart that chose this queue just before it went offline.
    from.lock.acquire();
    const thread = from.threads.first;
    from.lock.release();
    if (thread === null) return true;

    const to = lowestHartFor(thread).runQueue;
    lockQueues(from, to);
    if (from.threads.first === thread) {
      from.remove(thread);
      to.push(thread);
    }
    unlockQueues(from, to);
  }
  return false;
}

function lowestHartFor(thread: Thread): Hart {
  for (const hart of harts) {
    if (mayRunOn(thread, hart)) return hart;
  }
  return thisHart();
}
