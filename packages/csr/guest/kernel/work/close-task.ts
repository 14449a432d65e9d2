import { Cause, domains, giveUpDomain, type Hart, threads, ThreadState } from '@faultline/platform/guest/kernel';
import { CSR } from '../removal';

/**
 * Work item (i). The registers of the running thread are gone, so the domain that it was in is given up. The thread
 * joins the run queue, and the hart that next picks it ends it, or returns it to the domain that had invoked the lost one.
 */
export function closeTask(dead: Hart, victim: u32): void {
  const domain = victim === 0 ? null : domains.find(victim);
  if (domain !== null) giveUpDomain(domain, Cause.HartDead, CSR);

  const queue = dead.runQueue;
  queue.lock.acquire();
  const wasRunning = queue.current !== null;
  queue.deschedule();
  queue.lock.release();
  if (!wasRunning) unlistFinishedThread(dead);
}

/** A thread that was ending has left its hart before it leaves the table, and others may be waiting to join it. */
function unlistFinishedThread(dead: Hart): void {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread !== null && thread.state === ThreadState.Finished && thread.hart === dead) threads.remove(thread);
  }
}
