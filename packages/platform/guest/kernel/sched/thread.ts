import { ECALL_BYTES, joinWords, Reg, TrapFrame } from '../../common/index';
import type { Domain } from '../domain/domain';
import type { Invocation } from '../domain/invocation';
import { Attention, type Hart, thisHart } from '../hart';
import { HartSet } from '../hart-set';
import { Link, List } from '../list';
import type { AddressSpace } from '../memory/address-space';
import type { Mutex } from '../sync/mutex';
import { Timer } from '../timer';
import { wake } from './scheduler';
import { ThreadReaper } from './thread-lifecycle';
import type { WaitQueue } from './wait-queue';

/** Results of a hypercall that the domain never sees. */
export const enum Resume {
  /** Run the `ecall` again when the thread next runs. This is how a hypercall blocks. */
  Restart = -1000,
  /** The frame has been replaced, or the thread is gone. */
  Elsewhere = -1001,
}

export const enum ThreadState {
  Blocked,
  Ready,
  Running,
  Finished,
}

export class ThreadTimer extends Timer {
  constructor(private readonly thread: Thread) {
    super();
  }

  expire(): void {
    wake(this.thread);
  }
}

/** A thread has no kernel stack: all its future is in its frame. So waking one without cause is always harmless. */
export class Thread {
  /** @raw */
  readonly frame = new TrapFrame();
  readonly timer: ThreadTimer = new ThreadTimer(this);
  readonly reaper: ThreadReaper = new ThreadReaper(this);
  readonly affinity = new HartSet();

  // Changed only by the hart that runs the thread.
  private executing: Domain;
  private mappings: AddressSpace;
  private innermost: Invocation | null = null;
  private blocking = false;

  // Guarded by the lock of its hart's run queue.
  readonly runLink: Link<Thread> = new Link<Thread>(this);
  private place: Hart = thisHart();
  private condition: u8 = ThreadState.Blocked;
  private woken = false;
  private effectivePriority: u8;

  // Guarded by the lock of the wait queue.
  readonly waitLink: Link<Thread> = new Link<Thread>(this);
  private queue: WaitQueue | null = null;

  // Guarded by the inheritance lock.
  readonly heldMutexes = new List<Mutex>();
  private ownPriority: u8;

  private name: u32 = 0;

  constructor(
    /** The domain that created it. */
    readonly home: Domain,
    priority: u32,
  ) {
    this.executing = home;
    this.mappings = home.space;
    this.ownPriority = priority;
    this.effectivePriority = priority;
  }

  get handle(): u32 {
    return this.name;
  }

  /** The domain whose code it runs: its home, or the one it has invoked. */
  get domain(): Domain {
    return this.executing;
  }

  get space(): AddressSpace {
    return this.mappings;
  }

  get invocation(): Invocation | null {
    return this.innermost;
  }

  /** Where it runs, is queued, or last ran. */
  get hart(): Hart {
    return this.place;
  }

  get state(): ThreadState {
    return this.condition as ThreadState;
  }

  get priority(): u32 {
    return this.effectivePriority;
  }

  get basePriority(): u32 {
    return this.ownPriority;
  }

  get waitingOn(): WaitQueue | null {
    return this.queue;
  }

  setHandle(handle: u32): void {
    this.name = handle;
  }

  /** @inline */
  argument(index: u32): u32 {
    return this.frame.registers[Reg.A0 + index];
  }

  deadlineArgument(index: u32): u64 {
    return joinWords(this.argument(index), this.argument(index + 1));
  }

  /**
   * Ends a hypercall with a result, a `Status` or a `Resume`.
   * @inline
   */
  complete(result: i32): void {
    if (result === Resume.Restart) {
      this.frame.registers[Reg.Pc] -= ECALL_BYTES;
    } else if (result !== Resume.Elsewhere) {
      if (this.timer.isArmed) this.timer.cancel();
      // Last, since it overwrites the call's first argument.
      this.frame.registers[Reg.A0] = result;
    }
  }

  /** The caller loads the space if the thread is running. */
  moveTo(domain: Domain, space: AddressSpace, invocation: Invocation | null): void {
    this.executing = domain;
    this.mappings = space;
    this.innermost = invocation;
  }

  /** For the current thread. It blocks when its hart next schedules, unless it has been woken by then. */
  block(): void {
    this.blocking = true;
    this.place.request(Attention.Schedule);
  }

  noteWake(): void {
    this.woken = true;
  }

  /** Whether the thread, which is leaving its hart, now blocks. */
  takeBlock(): boolean {
    const blocks = this.blocking && !this.woken;
    this.blocking = false;
    this.woken = false;
    return blocks;
  }

  setState(state: ThreadState, hart: Hart): void {
    this.place = hart;
    this.condition = state;
  }

  setPriority(priority: u32): void {
    this.effectivePriority = priority;
  }

  setBasePriority(priority: u32): void {
    this.ownPriority = priority;
  }

  setWaitingOn(queue: WaitQueue | null): void {
    this.queue = queue;
  }

  /** A thread that something else woke is still in its wait queue. */
  stopWaiting(): void {
    const queue = this.queue;
    if (queue !== null) queue.withdraw(this);
  }
}
