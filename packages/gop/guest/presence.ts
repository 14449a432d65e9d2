// Who is in an object: the three synchronisation words of the paper's section 4.
import { onCorrected } from './reports';

/** The counter is an AN code: it holds A times the number of threads, so no single flip leaves it valid. */
export const A = 127;
export const CLEAN = 0;
/** A dirty flag that is no thread's name. */
export const UNSEALED = 1;
/** Threads on 64 harts, each in a few nested calls. */
const MOST_THREADS = 256;

/**
 * No two threads that run at the same time share a stack.
 * @inline
 */
export function threadName(): u32 {
  return stackPointer();
}

/** It starts with the constructor inside. */
export class Presence {
  /** @atomic */
  counter: u32 = A;
  /**
   * `CLEAN` only while the redundancy matches the data; otherwise the last thread that came or went.
   * @atomic
   */
  dirty: u32 = UNSEALED;
  /**
   * Counts updates, so that a check notices a whole visit that came and went while it was reading.
   * @atomic
   */
  version: u32 = 0;

  /**
   * Whether nobody has written the object since `version` was read.
   * @inline
   */
  isUnchangedSince(version: u32): boolean {
    fence();
    if (this.dirty !== CLEAN) return false;
    fence();
    return this.version === version;
  }

  /**
   * Undoes one flipped bit. Of two possible counts it takes the larger: one too many only suspends the checks, but one
   * too few could seal the object under a writer.
   * @noinline
   */
  repairCounter(): void {
    const seen = this.counter;
    let right = seen;
    for (let bit: u32 = 1; bit !== 0 && seen % A !== 0; bit <<= 1) {
      const candidate = seen ^ bit;
      if (candidate % A === 0 && candidate <= MOST_THREADS * A && (right === seen || candidate > right))
        right = candidate;
    }
    if (right !== seen && compareAndSwap(locationOf(this.counter), seen, right) === seen) onCorrected(addressOf(this));
  }

  /**
   * The object stays dirty until its next writer leaves.
   * @noinline
   */
  repairCounterAndLeave(): void {
    this.repairCounter();
    atomicAdd(locationOf(this.counter), -A);
  }
}
