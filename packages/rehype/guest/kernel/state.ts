// Where a recovery stands. All of it outlives the reboot.

import { KERNEL_HARTS, kernelStacks, recordStep, Scope, STACK_BYTES } from '@faultline/platform/guest/kernel';
import type { Step } from '../protocol';
import { REHYPE } from './options';

export const enum Phase {
  /** First, since what a stray store writes is most often 0. */
  Running,
  /** There are no domains to preserve yet, or the failure has been passed up. */
  Unprotected,
  Stopping,
  /** One hart runs, and the others are parked in the monitor. */
  Rebuilding,
}

export const NOBODY = 0xffff_ffff;

export class Recovery {
  /** @atomic */
  private stage: u32 = Phase.Unprotected;
  /**
   * The index of the hart that stops the others and rebuilds the kernel.
   * @atomic
   */
  private leader: u32 = NOBODY;

  get phase(): Phase {
    return this.stage as Phase;
  }

  get coordinator(): u32 {
    return this.leader;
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
    return compareAndSwap(locationOf(this.stage), Phase.Running, Phase.Stopping) === Phase.Running;
  }

  /** Whether the hart is the coordinator now. */
  claim(index: u32): boolean {
    compareAndSwap(locationOf(this.leader), NOBODY, index);
    return this.leader === index;
  }
}

/** @persistent */
export const recovery = new Recovery();

/** What the failure did to the thread that a hart was running. */
export const enum Fate {
  /** The hart has not been stopped yet. */
  Unknown,
  /** Its frame is whole, but the kernel may have been working for it. */
  Interrupted,
  /** Its frame is whole, and the kernel was between two pieces of work. */
  Spared,
  /** Its registers are gone, or resuming it brings the failure back. */
  Lost,
}

export class HartRecord {
  /** @raw */
  fate: u8 = Fate.Unknown;
  /**
   * An exception in the kernel has filled in the hart's exception context.
   * @raw
   */
  hasTrapped = false;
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

  clear(): void {
    this.fate = Fate.Unknown;
    this.hasTrapped = false;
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
