import { NEVER, now, setSupervisorTimer } from '../common/index';
import { thisHart } from './hart';
import { Link, List } from './list';
import { SpinLock } from './spinlock';

/** Fires once, on the hart that armed it, with no lock held. One hart at a time may arm a given timer. */
export abstract class Timer {
  readonly link: Link<Timer> = new Link<Timer>(this);
  // Guarded by the lock of the queue.
  private queue: TimerQueue | null = null;
  private time: u64 = NEVER;

  abstract expire(): void;

  get isArmed(): boolean {
    return this.queue !== null;
  }

  get deadline(): u64 {
    return this.time;
  }

  arm(deadline: u64): void {
    this.cancel();
    this.time = deadline;
    thisHart().timers.add(this);
  }

  /** The timer may be firing on another hart just now. */
  cancel(): void {
    for (let queue = this.queue; queue !== null; queue = this.queue) queue.remove(this);
  }

  isIn(queue: TimerQueue): boolean {
    return this.queue === queue;
  }

  placeIn(queue: TimerQueue | null): void {
    this.queue = queue;
  }
}

/** One hart's timers, earliest first. Only that hart adds to it, since only it can set its `stimecmp`. */
export class TimerQueue {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  readonly timers = new List<Timer>();

  add(timer: Timer): void {
    this.lock.acquire();
    this.insert(timer);
    const isFirst = this.timers.first === timer;
    this.lock.release();
    if (isFirst) setSupervisorTimer(timer.deadline);
  }

  /** Leaves the hardware as it is: an interrupt that finds nothing due does no harm. */
  remove(timer: Timer): void {
    this.lock.acquire();
    if (timer.isIn(this)) this.unlink(timer);
    this.lock.release();
  }

  /** Takes over the timers of a hart that is offline. */
  adopt(other: TimerQueue): void {
    other.lock.acquire();
    this.lock.acquire();
    for (let timer = other.timers.takeFirst(); timer !== null; timer = other.timers.takeFirst()) this.insert(timer);
    this.lock.release();
    other.lock.release();
    this.program();
  }

  expire(): void {
    const time = now();
    for (let timer = this.takeDue(time); timer !== null; timer = this.takeDue(time)) timer.expire();
    this.program();
  }

  program(): void {
    // A timer that another hart cancels meanwhile is freed only after a grace period.
    const first = this.timers.first;
    setSupervisorTimer(first === null ? NEVER : first.deadline);
  }

  private takeDue(time: u64): Timer | null {
    this.lock.acquire();
    let timer = this.timers.first;
    if (timer !== null && timer.deadline <= time) this.unlink(timer);
    else timer = null;
    this.lock.release();
    return timer;
  }

  private insert(timer: Timer): void {
    const deadline = timer.deadline;
    let next = this.timers.head;
    while (next !== null && next.item.deadline <= deadline) next = next.next;
    this.timers.insertBefore(next, timer.link);
    timer.placeIn(this);
  }

  private unlink(timer: Timer): void {
    this.timers.remove(timer.link);
    timer.placeIn(null);
  }
}
