// A partition's processes are threads, which the kernel schedules by priority. This adds what ARINC 653 needs beyond
// that: deadlines, suspension, and stopping a process from outside.

import {
  createThread,
  finishThread,
  FOREVER,
  interruptThread,
  MAX_PRIORITY,
  Pte,
  Reg,
  Resume,
  setBasePriority,
  sleepUntil,
  Status,
  type Thread,
  threads,
  wake,
} from '@faultline/platform/guest/kernel';
import { CONTENDED, MAX_PROCESSES, NONE, Register } from '../abi/index';
import { readRegister, writeRegister } from './interface';

export class Process {
  private handle: u32 = 0;
  /** @raw */
  priority: u32 = 0;
  private due: u32 = 0;
  private missReported = false;
  private signalled = false;
  private listening = false;
  private suspended = false;
  private stopping = false;

  constructor(readonly index: u32) {}

  get thread(): Thread | null {
    return this.handle === 0 ? null : threads.find(this.handle);
  }

  /** Whether it must not go on in user mode. */
  get isHeld(): boolean {
    return this.suspended || this.stopping;
  }

  is(thread: Thread): boolean {
    return thread.handle === this.handle;
  }

  bind(handle: u32): void {
    this.handle = handle;
    this.due = 0;
    this.missReported = false;
    this.signalled = false;
    this.listening = false;
    this.suspended = false;
    this.stopping = false;
  }

  setDeadline(deadline: u32): void {
    if (deadline !== this.due) this.missReported = false;
    this.due = deadline;
  }

  /** Ticks since its deadline, or 0 if that has not passed. */
  lateness(time: u32): u32 {
    return this.due === 0 || time <= this.due || this.isHeld || this.thread === null ? 0 : time - this.due;
  }

  /** Whether this is the first time that the present deadline is found missed. */
  noteMiss(): boolean {
    const isNew = !this.missReported;
    this.missReported = true;
    return isNew;
  }

  /** For its own thread. With `network`, any change of the interface's events since `seen` ends the wait too. */
  wait(thread: Thread, timeout: u32, seen: u32, network: boolean): i32 {
    if (network) writeRegister(Register.Arm, 1);
    const isOver = this.signalled || (network && readRegister(Register.Events) !== seen);
    const result = isOver ? Status.Ok : sleepUntil(thread, u64(timeout));
    this.signalled = false;
    this.listening = network && result === Resume.Restart;
    return result;
  }

  signal(): void {
    this.signalled = true;
    this.rouse();
  }

  hearNetwork(): void {
    if (this.listening) this.rouse();
  }

  suspend(suspended: boolean): void {
    this.suspended = suspended;
    this.rouse();
  }

  stop(): void {
    this.stopping = true;
    this.rouse();
  }

  /** For its own thread, which was about to go to user mode. */
  hold(thread: Thread): void {
    if (this.stopping) finishThread(thread);
    else this.doze(thread);
  }

  /** Out of any queue, or it would be handed a mutex that it cannot give back. */
  private doze(thread: Thread): void {
    thread.stopWaiting();
    sleepUntil(thread, FOREVER);
  }

  private rouse(): void {
    const thread = this.thread;
    if (thread !== null) interruptThread(thread);
  }
}

/** @persistent */
export const processes = objects(MAX_PROCESSES, (index) => new Process(index));
/** @persistent */
let errorHandler: u32 = NONE;
/**
 * Saves the search on each return to user mode, until some process is first suspended or stopped.
 * @persistent
 */
let mayHold = false;

export function resetProcesses(): void {
  for (const process of processes) process.bind(0);
  errorHandler = NONE;
  mayHold = false;
}

export function handlerProcess(): Process | null {
  return errorHandler === NONE ? null : processes[errorHandler];
}

export function appointHandler(process: Process): void {
  errorHandler = process.index;
}

export function processOfThread(thread: Thread): Process | null {
  for (const process of processes) {
    if (process.is(thread)) return process;
  }
  return null;
}

export function stopProcess(process: Process): void {
  mayHold = true;
  process.stop();
}

export function suspendProcess(process: Process, suspended: boolean): void {
  mayHold = true;
  process.suspend(suspended);
}

export function holdProcess(thread: Thread): boolean {
  const process = mayHold ? processOfThread(thread) : null;
  if (process === null || !process.isHeld) return false;
  process.hold(thread);
  return true;
}

/** The node is the partition's alone, so its processes may have any priority. Each finds its number in `tp`. */
export function spawnProcess(parent: Thread, process: Process, entry: u32, stackTop: u32, priority: u32): i32 {
  if (process.thread !== null) return Status.Busy;
  if (priority > MAX_PRIORITY) return Status.Invalid;
  const thread = createThread(parent.domain, entry, stackTop, priority);
  if (thread === null) return Status.NoMemory;
  thread.frame.registers[Reg.Tp] = process.index;
  process.bind(thread.handle);
  process.priority = priority;
  wake(thread);
  return thread.handle;
}

export function prioritize(process: Process, priority: u32): i32 {
  const thread = process.thread;
  if (thread === null || priority > MAX_PRIORITY) return Status.Invalid;
  process.priority = priority;
  setBasePriority(thread, priority);
  return Status.Ok;
}

/** For the stub's short lock. One whose holder is gone is freed. */
export function contend(caller: Thread, address: u32): i32 {
  const word = address % 4 === 0 ? caller.space.reach(address, Pte.Write) : 0;
  if (word === 0) return Status.Invalid;
  const holder = (load32(word) & ~CONTENDED) - 1;
  const thread = holder < MAX_PROCESSES ? processes[holder].thread : null;
  store32(word, thread === null ? 0 : load32(word) | CONTENDED);
  if (thread !== null) setBasePriority(thread, MAX_PRIORITY);
  return Status.Ok;
}
