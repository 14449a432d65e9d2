// Timers and jobs in static data that outlives the recovery, which are other plugins'. Their queues are made anew, so
// they are noted here and put back. The kernel's own are not: they follow from the state of threads and domains.

import {
  type Hart,
  harts,
  type Job,
  KERNEL_HARTS,
  type Link,
  rcu,
  thisHart,
  type Timer,
  unboundWork,
} from '@faultline/platform/guest/kernel';
import { isInKernelPool, isPersistent, isReloaded, isWithin } from '../addresses';
import { type Audit, audits } from '../detect/audit';
import { type Watchdog, watchdogs } from '../detect/watchdog';
import { AUDIT, MICRORESET } from '../options';

const MAX_NOTES = 16 + 2 * KERNEL_HARTS;
/** Ends the walk of a list that the failure has made a ring. */
const MAX_LINKS = 1024;

const enum Queue {
  Timers,
  Tasklets,
  Work,
  Unbound,
  Rcu,
}

export class DeferredWork {
  private count: u32 = 0;
  private readonly items = array<u32>(MAX_NOTES);
  private readonly queues = array<u8>(MAX_NOTES);
  private readonly hartIndexes = array<u8>(MAX_NOTES);

  collect(): void {
    for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
      const hart = harts[index];
      this.walk<Timer>(hart.timers.timers.head, Queue.Timers, index);
      this.walk<Job>(hart.tasklets.jobs.head, Queue.Tasklets, index);
      this.walk<Job>(hart.work.jobs.head, Queue.Work, index);
      this.note(addressOf(hart.worker.running), Queue.Work, index);
    }
    this.walk<Job>(unboundWork.jobs.head, Queue.Unbound, 0);
    this.walk<Job>(rcu.current.head, Queue.Rcu, 0);
    this.walk<Job>(rcu.next.head, Queue.Rcu, 0);
  }

  requeue(): void {
    for (let at: u32 = 0; at < this.count; at++) {
      const hart = harts[this.hartIndexes[at]].isOnline ? harts[this.hartIndexes[at]] : thisHart();
      if (this.queues[at] === Queue.Timers) hart.timers.add(fromAddress<Timer>(this.items[at]));
      else requeueJob(fromAddress<Job>(this.items[at]), this.queues[at] as Queue, hart);
    }
    this.discard();
  }

  discard(): void {
    this.count = 0;
  }

  private walk<T extends object>(link: Link<T> | null, queue: Queue, hartIndex: u32): void {
    for (let left = MAX_LINKS; link !== null && left > 0 && isReadable(addressOf(link)); link = link.next, left--) {
      const item = addressOf(link.item);
      // A link lies at the start of its item, after a vtable pointer and whatever a transform has added.
      if (addressOf(link) - item < sizeOf<T>()) this.note(item, queue, hartIndex);
    }
  }

  private note(item: u32, queue: Queue, hartIndex: u32): void {
    if (!outlivesRecovery(item) || this.count === MAX_NOTES) return;
    for (let at: u32 = 0; at < this.count; at++) {
      if (this.items[at] === item) return;
    }
    this.items[this.count] = item;
    this.queues[this.count] = queue;
    this.hartIndexes[this.count++] = hartIndex;
  }
}

/** @persistent */
export const deferredWork = new DeferredWork();

function isReadable(address: u32): boolean {
  return isInKernelPool(address) || (address % 4 === 0 && (isPersistent(address) || isReloaded(address)));
}

function outlivesRecovery(item: u32): boolean {
  if (!MICRORESET || !isReloaded(item)) return isPersistent(item);
  return (
    !isWithin(item, addressOf(harts), KERNEL_HARTS * sizeOf<Hart>()) &&
    !isWithin(item, addressOf(watchdogs), KERNEL_HARTS * sizeOf<Watchdog>()) &&
    !(AUDIT && isWithin(item, addressOf(audits), KERNEL_HARTS * sizeOf<Audit>()))
  );
}

function requeueJob(job: Job, queue: Queue, hart: Hart): void {
  job.markQueued(false);
  if (queue === Queue.Tasklets) hart.tasklets.add(job);
  else if (queue === Queue.Work) hart.work.add(job);
  else if (queue === Queue.Unbound) unboundWork.add(job);
  else rcu.defer(job);
}
