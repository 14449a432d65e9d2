import { Status } from '../../abi/index';
import { now } from '../../common/index';
import { List } from '../list';
import { SpinLock } from '../spinlock';
import { wake } from './scheduler';
import { Resume, type Thread } from './thread';

export const FOREVER: u64 = 0n;

/** Threads that wait for something. The lock also guards that something, so no wake-up is lost. */
export class WaitQueue {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  readonly threads = new List<Thread>();
  private awaitedThread: Thread | null = null;

  /** The thread that the waiters lend their priority to. */
  get holder(): Thread | null {
    return this.awaitedThread;
  }

  setHolder(holder: Thread | null): void {
    this.awaitedThread = holder;
  }

  /** With the lock held, for the current thread. Gives the hypercall's result. */
  wait(thread: Thread, deadline: u64): i32 {
    const result = sleepUntil(thread, deadline);
    if (result === Resume.Restart) {
      this.threads.append(thread.waitLink);
      thread.setWaitingOn(this);
    }
    return result;
  }

  /** With the lock held: the longest waiting of those with the highest priority. */
  mostUrgent(): Thread | null {
    let best: Thread | null = null;
    for (let link = this.threads.head; link !== null; link = link.next) {
      if (best === null || link.item.priority > best.priority) best = link.item;
    }
    return best;
  }

  /** With the lock held. */
  wakeOne(thread: Thread): void {
    this.unlink(thread);
    wake(thread);
  }

  /** With the lock held. */
  wakeAll(): void {
    for (let thread = this.threads.first; thread !== null; thread = this.threads.first) this.wakeOne(thread);
  }

  withdraw(thread: Thread): void {
    this.lock.acquire();
    if (thread.waitingOn === this) this.unlink(thread);
    this.lock.release();
  }

  private unlink(thread: Thread): void {
    this.threads.remove(thread.waitLink);
    thread.setWaitingOn(null);
  }
}

/** Blocks the current thread, in no queue. Gives `Restart`, or the reason not to wait. */
export function sleepUntil(thread: Thread, deadline: u64): i32 {
  // A thread whose home has ended only finishes the invocation that it is in.
  if (thread.home.hasEnded) return Status.PeerLost;
  if (deadline !== FOREVER) {
    if (now() >= deadline) return Status.TimedOut;
    thread.timer.arm(deadline);
  }
  thread.block();
  return Resume.Restart;
}
