// Where a recovery stands. All of it outlives the reboot. It lies unread until the failure, so a bit may have flipped
// long before: values are far apart, and whatever is none of them means that nothing has happened yet.

import { KERNEL_HARTS, kernelStacks, recordStep, Scope, STACK_BYTES } from '@faultline/platform/guest/kernel';
import type { Step } from '../protocol';
import { REHYPE } from './options';

export const enum Phase {
  Running = 0,
  /** There are no domains to preserve yet, or the failure has been passed up. */
  Unprotected = 0x0f0f,
  Stopping = 0x3333,
  /** One hart runs, and the others are parked in the monitor. */
  Rebuilding = 0x5555,
}

export const NOBODY = 0xffff_ffff;

function phaseOf(stage: u32): Phase {
  return stage === Phase.Unprotected || stage === Phase.Stopping || stage === Phase.Rebuilding
    ? (stage as Phase)
    : Phase.Running;
}

export class Recovery {
  /** @atomic */
  private stage: u32 = Phase.Unprotected;
  /**
   * The index of the hart that stops the others and rebuilds the kernel.
   * @atomic
   */
  private leader: u32 = NOBODY;

  get phase(): Phase {
    return phaseOf(this.stage);
  }

  get coordinator(): u32 {
    const leader = this.leader;
    return leader < KERNEL_HARTS ? leader : NOBODY;
  }

  enter(phase: Phase): void {
    if (phase < Phase.Stopping) this.leader = NOBODY;
    atomicSwap(locationOf(this.stage), phase);
  }

  /** Once the first boot is over. */
  protect(): void {
    compareAndSwap(locationOf(this.stage), Phase.Unprotected, Phase.Running);
  }

  /** Whether the caller is the first to report this failure. */
  begin(): boolean {
    const stage = this.stage;
    return phaseOf(stage) === Phase.Running && compareAndSwap(locationOf(this.stage), stage, Phase.Stopping) === stage;
  }

  /** Whether the hart is the coordinator now. */
  claim(index: u32): boolean {
    const leader = this.leader;
    if (leader >= KERNEL_HARTS) compareAndSwap(locationOf(this.leader), leader, index);
    return this.leader === index;
  }
}

/** @persistent */
export const recovery = new Recovery();

/** What the failure did to the thread that a hart was running. */
export const enum Fate {
  /** The hart has not been stopped yet. */
  Unknown = 0,
  /** Its frame is whole, but the kernel may have been working for it. */
  Interrupted = 0x0f,
  /** Its frame is whole, and the kernel was between two pieces of work. */
  Spared = 0x33,
  /** Its registers are gone, or resuming it brings the failure back. */
  Lost = 0x55,
}

const TRAPPED = 0x55;

export class HartRecord {
  /** @raw */
  fate: u8 = Fate.Unknown;
  private trap: u8 = 0;
  /**
   * It has found a failure, and waits to be stopped.
   * @raw
   */
  isStandingBy = false;
  /**
   * Its last hypercall was `ThreadExit`.
   * @raw
   */
  wasExiting = false;
  /**
   * The handle of its thread, or 0.
   * @raw
   */
  thread: u32 = 0;

  get hasFate(): boolean {
    return this.fate === Fate.Interrupted || this.fate === Fate.Spared || this.fate === Fate.Lost;
  }

  /** Whether an exception in the kernel has filled in the hart's exception context. */
  get hasTrapped(): boolean {
    return this.trap === TRAPPED;
  }

  noteTrap(): void {
    this.trap = TRAPPED;
  }

  clear(): void {
    this.fate = Fate.Unknown;
    this.trap = 0;
    this.isStandingBy = false;
    this.wasExiting = false;
    this.thread = 0;
  }
}

/** @persistent */
export const hartRecords = objects(KERNEL_HARTS, () => new HartRecord());

/** From constants, since the hart's own object may be damaged. */
export function stackTopOf(index: u32): u32 {
  return addressOf(kernelStacks) + (index + 1) * STACK_BYTES;
}

/** Calls `next(index)` with nothing else on the stack. */
export function continueOn(_index: u32, _stackTop: u32, _next: (index: u32) => never): never {
  return asm`
    mv sp, a1
    jr a2
  `;
}

/** @inline */
export function step(which: Step, detail: u32 = 0): void {
  recordStep(Scope.Kernel, REHYPE, which, detail);
}
