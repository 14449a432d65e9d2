// What the stub knows of each process, and whether the partition is still initialising.

import { AT_ONCE, exitThread, join, Status } from '@faultline/platform/guest/lib';
import { Call, DomainWord, MAX_PROCESSES, ReturnCode, TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';
import { callKernel, setting } from '../common/domain';
import { ownProcess } from './caller';
import { quiesce, unquiesce } from './requests';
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
  private lockLevel: i32 = 0;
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
    this.lockLevel = 0;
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
    if (this.lockLevel === 0) callKernel(Call.Priority, this.id, priority);
    return ReturnCode.NoError;
  }

  lock(): i32 {
    if (this.lockLevel === 0) callKernel(Call.Priority, this.id, LOCKED_PRIORITY);
    return ++this.lockLevel;
  }

  unlock(): i32 {
    if (this.lockLevel === 0) return -ReturnCode.NoAction;
    const level = --this.lockLevel;
    if (level === 0 && isNormal) callKernel(Call.Priority, this.id, this.currentPriority);
    return level;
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

  /** On its own thread. */
  exit(): never {
    this.markStopped();
    return exitThread();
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

function runProcess(): never {
  const control = controls[ownProcess()];
  control.run();
  return control.exit();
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
