// What is known of each faulty hart. It persists, because a higher rung may reboot the kernel at any point of a removal.

import { type Hart, harts, HartSet, KERNEL_HARTS, SpinLock, UNLOCKED } from '@faultline/platform/guest/kernel';
import { RECOVERY_STEPS, type Step } from '../protocol';

export const CSR = option<u32>('csr.id');

/** @persistent */
export const faultyMask = new HartSet();

/** Outside every other lock. It guards only work that can be repeated, so it may be taken from a dead hart. */
export const recoveryLock = new SpinLock();

export class Removal {
  /** The handle of the domain that the hart was running, or 0. */
  private runningDomain: u32 = 0;
  /** The completion bitmap. With the hart's index, a step's bit is its unique id. Guarded by the recovery lock. */
  private completed: u8 = 0;

  constructor(readonly index: u8) {}

  get hart(): Hart {
    return harts[this.index];
  }

  get victim(): u32 {
    return this.runningDomain;
  }

  get isComplete(): boolean {
    return this.completed === (1 << RECOVERY_STEPS) - 1;
  }

  /** Takes no lock. The victim is noted now, since a reboot forgets which thread ran where. */
  begin(): void {
    const thread = this.hart.runQueue.current;
    if (thread !== null) this.runningDomain = thread.domain.handle;
    faultyMask.add(this.index);
  }

  hasCompleted(step: Step): boolean {
    return ((this.completed >> step) & 1) !== 0;
  }

  complete(step: Step): void {
    this.completed |= 1 << step;
  }
}

/** @persistent */
export const removals = objects(KERNEL_HARTS, (index) => new Removal(index));

/**
 * Whether a lock's word names a faulty hart.
 * @inline
 */
export function isFaultyOwner(lockName: u32): boolean {
  return lockName !== UNLOCKED && lockName <= KERNEL_HARTS && faultyMask.has(lockName - 1);
}
