// Read-copy-update. The kernel is not preemptible, so each stay in it is a read-side section, and a hart that is back
// in `dispatch` holds no reference. Domains, threads and synchronisation objects are looked up with no lock.

import { Attention, type Hart, harts, onlineHarts } from '../hart';
import { HartSet } from '../hart-set';
import { List } from '../list';
import { SpinLock } from '../spinlock';
import type { Job } from './job';
import { unboundWork } from './work';

export class Rcu {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  /** The harts that the current grace period still waits for. */
  private readonly awaited = new HartSet();
  readonly current = new List<Job>();
  readonly next = new List<Job>();

  /** Runs the job as unbound work once every online hart has left the kernel code that it is in now. */
  defer(job: Job): void {
    this.lock.acquire();
    if (job.markQueued(true)) this.next.append(job.link);
    if (this.current.isEmpty) this.startGracePeriod();
    this.lock.release();
  }

  /** By the hart itself, or on behalf of one that is offline. */
  reportQuiescent(hart: Hart): void {
    this.lock.acquire();
    this.awaited.remove(hart.index);
    if (this.awaited.isEmpty && !this.current.isEmpty) {
      unboundWork.addAll(this.current);
      this.startGracePeriod();
    }
    this.lock.release();
  }

  private startGracePeriod(): void {
    if (this.next.isEmpty) return;
    this.current.takeAll(this.next);
    this.awaited.copyFrom(onlineHarts);
    for (const hart of harts) {
      if (this.awaited.has(hart.index)) hart.request(Attention.Rcu);
    }
  }
}

export const rcu = new Rcu();
