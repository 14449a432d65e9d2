// Process and time management.

import { AT_ONCE, exitThread, join, sleepUntil, Status, yieldTurn } from '@faultline/platform/guest/lib';
import { Call, DomainWord, MAX_PROCESSES, ReturnCode, TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';
import { callKernel, setting } from '../common/domain';
import { ownProcess, waiters } from './caller';
import { abandonRequest, quiesce, unquiesce } from './requests';
import { INFINITE_TIME_VALUE, tickAfter } from './time';

export const MIN_PRIORITY_VALUE = 1;
export const MAX_PRIORITY_VALUE = 239;
/** Above the error handler too. */
const LOCKED_PRIORITY = MAX_PRIORITY_VALUE + 2;
const STACK_BYTES = 2048;

/** @align 16 */
const stacks = array<u8>(STACK_BYTES * (MAX_PROCESSES - 1));

export class ProcessControl {
  private entry: (() => void) | null = null;
  private period: i32 = INFINITE_TIME_VALUE;
  private capacity: i32 = INFINITE_TIME_VALUE;
  private basePriority: u32 = 0;
  private currentPriority: u32 = 0;
  /** The tick at which its present job was released. */
  private release: u32 = 0;
  private delay: i32 = 0;
  private started = false;
  private suspended = false;
  private thread: i32 = 0;

  constructor(readonly id: u32) {}

  get priority(): u32 {
    return this.currentPriority;
  }

  /** The µkernel stops a process that traps, which the stub learns by its thread being gone. */
  get isStarted(): boolean {
    return this.started && (!isNormal || this.thread <= 0 || join(this.thread, AT_ONCE) !== Status.Ok);
  }

  define(entry: () => void, priority: u32, period: i32, capacity: i32): void {
    this.entry = entry;
    this.basePriority = priority;
    this.period = period;
    this.capacity = capacity;
  }

  start(delay: i32): ReturnCode {
    if (this.isStarted) return ReturnCode.NoAction;
    if (delay < 0 || (this.period > 0 && delay >= this.period)) return ReturnCode.InvalidParam;
    // Its last life may still be on its stack.
    this.awaitEnd();
    this.started = true;
    this.suspended = false;
    this.delay = delay;
    this.currentPriority = this.basePriority;
    if (isNormal) this.launch();
    return ReturnCode.NoError;
  }

  launch(): void {
    const top = addressOf(stacks) + this.id * STACK_BYTES;
    this.thread = callKernel(Call.Spawn, this.id, addressOf(runProcess), top, this.currentPriority);
  }

  /** On its own thread. A periodic process is released at the multiples of its period, plus its delay. */
  run(): void {
    const time = clock();
    const period = tickAfter(0, this.period);
    const offset = tickAfter(0, this.delay);
    this.releaseAt(period === 0 ? time + offset : ((time + period - offset) / period) * period + offset);
    const entry = this.entry as () => void;
    entry();
  }

  /** Whether it had a thread, which is now gone. */
  awaitEnd(): boolean {
    const thread = this.thread;
    if (thread <= 0) return false;
    join(thread);
    if (this.thread === thread) {
      this.thread = 0;
      this.started = false;
    }
    return true;
  }

  nextPeriod(): ReturnCode {
    if (this.period < 0) return ReturnCode.InvalidMode;
    this.releaseAt(tickAfter(this.release, this.period));
    return ReturnCode.NoError;
  }

  get releaseTime(): i32 {
    return this.release / TICKS_PER_MICROSECOND;
  }

  replenish(budget: i32): ReturnCode {
    const deadline = tickAfter(clock(), budget);
    if (this.period > 0 && (budget < 0 || deadline > tickAfter(this.release, this.period)))
      return ReturnCode.InvalidMode;
    callKernel(Call.Deadline, this.id, deadline);
    return ReturnCode.NoError;
  }

  setPriority(priority: u32): ReturnCode {
    if (!this.started) return ReturnCode.InvalidMode;
    this.currentPriority = priority;
    callKernel(Call.Priority, this.id, priority);
    return ReturnCode.NoError;
  }

  suspend(suspended: boolean): ReturnCode {
    if (!this.started || !isNormal || this.period > 0) return ReturnCode.InvalidMode;
    if (this.suspended === suspended) return ReturnCode.NoAction;
    this.suspended = suspended;
    const isIntrusive = suspended && this.id !== ownProcess();
    if (isIntrusive) quiesce();
    callKernel(Call.Suspend, this.id, u32(suspended));
    if (isIntrusive) unquiesce();
    return ReturnCode.NoError;
  }

  markStopped(): void {
    this.started = false;
  }

  private releaseAt(tick: u32): void {
    this.release = tick;
    callKernel(Call.Release, this.id, tick, tickAfter(tick, this.capacity));
  }
}

/** The first is the thread that initialises the partition. */
export const controls = objects(MAX_PROCESSES, (id) => new ProcessControl(id));
let processCount: u32 = 1;
let isNormal = false;
let lockLevel: i32 = 0;

function runProcess(): never {
  controls[ownProcess()].run();
  return STOP_SELF();
}

export function createdProcesses(): u32 {
  return processCount;
}

export function isInitializing(): boolean {
  return !isNormal;
}

export function enterNormalMode(): void {
  isNormal = true;
}

export function addProcess(entry: () => void, priority: u32, period: i32, timeCapacity: i32): i32 {
  if (isNormal) return -ReturnCode.InvalidMode;
  if (processCount === setting(DomainWord.Processes)) return -ReturnCode.InvalidConfig;
  controls[processCount].define(entry, priority, period, timeCapacity);
  return processCount++;
}

function isOther(id: i32): boolean {
  return id > 0 && u32(id) < processCount && u32(id) !== ownProcess();
}

function isPriority(priority: u32): boolean {
  return priority >= MIN_PRIORITY_VALUE && priority <= MAX_PRIORITY_VALUE;
}

/** Gives its id. An aperiodic process has an infinite period, and one with no deadline an infinite time capacity. */
export function CREATE_PROCESS(
  entry: () => void,
  priority: u32,
  period: i32 = INFINITE_TIME_VALUE,
  timeCapacity: i32 = INFINITE_TIME_VALUE,
): i32 {
  const isTimed = period !== 0 && timeCapacity !== 0 && (period < 0 || timeCapacity <= period);
  return isPriority(priority) && isTimed ? addProcess(entry, priority, period, timeCapacity) : -ReturnCode.InvalidParam;
}

export function DELAYED_START(id: i32, delay: i32): ReturnCode {
  return isOther(id) ? controls[id].start(delay) : ReturnCode.InvalidParam;
}

export function START(id: i32): ReturnCode {
  return DELAYED_START(id, 0);
}

export function STOP(id: i32): ReturnCode {
  if (!isOther(id)) return ReturnCode.InvalidParam;
  if (!controls[id].isStarted) return ReturnCode.NoAction;
  quiesce();
  callKernel(Call.Stop, id);
  waiters[id].withdraw();
  unquiesce();
  abandonRequest(waiters[id]);
  controls[id].markStopped();
  return ReturnCode.NoError;
}

/** Returning from its entry stops a process too. */
export function STOP_SELF(): never {
  controls[ownProcess()].markStopped();
  return exitThread();
}

/** As in ARINC 653, only an aperiodic process can be suspended. */
export function SUSPEND(id: i32): ReturnCode {
  return isOther(id) ? controls[id].suspend(true) : ReturnCode.InvalidParam;
}

export function SUSPEND_SELF(): ReturnCode {
  return controls[ownProcess()].suspend(true);
}

export function RESUME(id: i32): ReturnCode {
  return isOther(id) ? controls[id].suspend(false) : ReturnCode.InvalidParam;
}

export function SET_PRIORITY(id: i32, priority: u32): ReturnCode {
  const isProcess = id > 0 && u32(id) < processCount;
  return isProcess && isPriority(priority) ? controls[id].setPriority(priority) : ReturnCode.InvalidParam;
}

/** Gives the lock's level. Until that is 0 again, the caller runs above every other process. */
export function LOCK_PREEMPTION(): i32 {
  if (lockLevel === 0) callKernel(Call.Priority, ownProcess(), LOCKED_PRIORITY);
  return ++lockLevel;
}

export function UNLOCK_PREEMPTION(): i32 {
  if (lockLevel === 0) return -ReturnCode.NoAction;
  const level = --lockLevel;
  if (level === 0 && isNormal) callKernel(Call.Priority, ownProcess(), controls[ownProcess()].priority);
  return level;
}

export function GET_MY_ID(): i32 {
  return ownProcess();
}

export function PERIODIC_WAIT(): ReturnCode {
  return controls[ownProcess()].nextPeriod();
}

/** When the caller's present job was released. ARINC 653 has no such service. */
export function GET_RELEASE_TIME(): i32 {
  return controls[ownProcess()].releaseTime;
}

export function TIMED_WAIT(delay: i32): ReturnCode {
  if (delay < 0) return ReturnCode.InvalidParam;
  if (delay === 0) yieldTurn();
  else sleepUntil(u64(tickAfter(clock(), delay)));
  return ReturnCode.NoError;
}

/** Moves the caller's deadline to so long from now, which for a periodic process must be within its period. */
export function REPLENISH(budget: i32): ReturnCode {
  return controls[ownProcess()].replenish(budget);
}
