import { type Attention, type Hart, thisHart } from '../hart';
import { Link, List } from '../list';
import { SpinLock } from '../spinlock';

/** Something for the kernel to do later: a tasklet, a work item or an RCU callback. It is in one queue at a time. */
export abstract class Job {
  readonly link: Link<Job> = new Link<Job>(this);
  /** @atomic */
  private queued: u32 = 0;

  /** Runs with no lock held, and never blocks. */
  abstract run(): void;

  /** Runs once no hart records the job as running, so it may free the job. */
  release(): void {
    // Most jobs are part of an object that outlives them.
  }

  get isQueued(): boolean {
    return this.queued !== 0;
  }

  /** Whether this changed anything. */
  markQueued(queued: boolean): boolean {
    return atomicSwap(locationOf(this.queued), u32(queued)) !== u32(queued);
  }
}

/** Runs a hart's jobs, and records the one under way, so that it can be started again if the hart fails. */
export class Worker {
  private job: Job | null = null;

  get running(): Job | null {
    return this.job;
  }

  /** Runs the queue's first job. Whether there was one. */
  runOne(queue: JobQueue): boolean {
    const job = queue.takeFor(this);
    if (job === null) return false;
    job.run();
    this.job = null;
    job.release();
    return true;
  }

  assign(job: Job | null): void {
    this.job = job;
  }
}

export class JobQueue {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  readonly jobs = new List<Job>();

  /** An unbound queue has no hart. It asks the one that adds a job, and any other may take it. */
  constructor(
    private readonly hart: Hart | null,
    private readonly attention: Attention,
  ) {}

  get isEmpty(): boolean {
    return this.jobs.isEmpty;
  }

  /** Does nothing to a job that is queued already. */
  add(job: Job): void {
    this.lock.acquire();
    if (job.markQueued(true)) this.jobs.append(job.link);
    this.requestAttention();
    this.lock.release();
  }

  /** Moves in jobs that are marked as queued. The caller guards their list. */
  addAll(jobs: List<Job>): void {
    this.lock.acquire();
    this.jobs.takeAll(jobs);
    this.requestAttention();
    this.lock.release();
  }

  /** Takes over the jobs of a hart that is offline. */
  adopt(other: JobQueue): void {
    other.lock.acquire();
    this.addAll(other.jobs);
    other.lock.release();
  }

  takeFor(worker: Worker): Job | null {
    if (this.jobs.isEmpty) return null;
    this.lock.acquire();
    const job = this.jobs.takeFirst();
    if (job !== null) {
      worker.assign(job);
      job.markQueued(false);
    }
    this.lock.release();
    return job;
  }

  private requestAttention(): void {
    const hart = this.hart;
    (hart === null ? thisHart() : hart).request(this.attention);
  }
}
