import { Attention, type Hart } from '../hart';
import { onThreadDescheduled, pickNextThread, shouldPreempt } from '../hooks';
import { List } from '../list';
import { assert } from '../panic';
import { SpinLock } from '../spinlock';
import { type Thread, ThreadState } from './thread';

/** One hart's threads. Methods that do not say otherwise need the lock held. */
export class RunQueue {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  /** The ready threads, by falling priority. */
  readonly threads = new List<Thread>();
  private running: Thread | null = null;
  private readyCount: u32 = 0;
  private turnIsOver = false;

  constructor(readonly hart: Hart) {}

  /** The hart itself may read this with no lock. */
  get current(): Thread | null {
    return this.running;
  }

  /** Read with no lock, as a hint. */
  get load(): u32 {
    return this.readyCount + u32(this.running !== null);
  }

  /** Adds a thread behind its equals, and asks the hart to schedule if it should. */
  push(thread: Thread): void {
    this.insert(thread, false);
    const current = this.running;
    if (current === null || shouldPreempt(thread, current)) this.hart.request(Attention.Schedule);
  }

  remove(thread: Thread): void {
    assert(thread.state === ThreadState.Ready && thread.hart === this.hart, 'RunQueue.remove: not queued here');
    this.threads.remove(thread.runLink);
    this.readyCount--;
  }

  /** By the hart itself, with no lock: the current thread goes behind its equals. */
  endTurn(): void {
    this.turnIsOver = true;
    this.hart.request(Attention.Schedule);
  }

  /** Blocks the current thread or puts it back in the queue. */
  deschedule(): void {
    const thread = this.running;
    if (thread !== null) {
      assert(thread.state === ThreadState.Running, 'RunQueue.deschedule: the current thread is not running');
      if (thread.takeBlock()) thread.setState(ThreadState.Blocked, this.hart);
      else this.insert(thread, !this.turnIsOver);
      this.running = null;
      onThreadDescheduled(thread, this);
    }
    this.turnIsOver = false;
  }

  runNext(): Thread | null {
    const thread = pickNextThread(this);
    if (thread !== null) {
      this.remove(thread);
      thread.setState(ThreadState.Running, this.hart);
      this.running = thread;
    }
    return thread;
  }

  /** Takes the lock. */
  finishCurrent(): void {
    this.lock.acquire();
    const thread = this.running as Thread;
    thread.setState(ThreadState.Finished, this.hart);
    this.running = null;
    onThreadDescheduled(thread, this);
    this.lock.release();
  }

  private insert(thread: Thread, beforeEquals: boolean): void {
    const threshold = thread.priority + u32(beforeEquals);
    let next = this.threads.head;
    while (next !== null && next.item.priority >= threshold) next = next.next;
    this.threads.insertBefore(next, thread.runLink);
    this.readyCount++;
    thread.setState(ThreadState.Ready, this.hart);
  }
}

export function highestPriority(queue: RunQueue): Thread | null {
  return queue.threads.first;
}

export function hasHigherPriority(arrival: Thread, current: Thread): boolean {
  return arrival.priority > current.priority;
}

/** Locks two queues, which may be the same. A thread moves under both locks, so it is always in some queue. */
export function lockQueues(one: RunQueue, other: RunQueue): void {
  const isOrdered = one.hart.index < other.hart.index;
  (isOrdered ? one : other).lock.acquire();
  if (one !== other) (isOrdered ? other : one).lock.acquire();
}

export function unlockQueues(one: RunQueue, other: RunQueue): void {
  one.lock.release();
  if (one !== other) other.lock.release();
}
