import { Mode } from '../isa/privileged.js';
import type { Protection } from '../memory/pmp.js';
import { Clock, HART_BYTES, HARTS_AT, Word } from './layout.js';

/** How a running hart can repeat itself with no effect but on its counters. */
export const enum Spin {
  None,
  Jump,
  Trap,
}

/** Views of one hart's state. The mutable fields are caches and signals that can be worked out again at any time. */
export class Hart {
  readonly base: number;
  readonly words: Int32Array;
  readonly clocks: Float64Array;

  /** Word indices of the TLBs for the present mode, valid while `tlbEpoch` is the pool's. */
  dataTlb = 0;
  fetchTlb = 0;
  tlbEpoch = -1;
  /** Something must look at each instruction, so translated code stays off. */
  careful = false;
  speculating = false;
  /** The present instruction has trapped or aborted, and has no further effect. */
  trapped = false;
  /** The pc was reached from afar, which makes it worth an entry point. */
  arrived = true;
  spin = Spin.None;
  eventDue = Infinity;

  constructor(
    readonly id: number,
    buffer: ArrayBuffer,
    public protection: Protection,
  ) {
    this.base = HARTS_AT + id * HART_BYTES;
    this.words = new Int32Array(buffer, this.base, HART_BYTES / 4);
    this.clocks = new Float64Array(buffer, this.base, HART_BYTES / 8);
    this.words[Word.Id] = id;
    this.words[Word.Privilege] = Mode.Machine;
  }

  get cycle(): number {
    return this.clocks[Clock.Cycle];
  }

  setPending(irq: number, pending: boolean): void {
    this.words[Word.Mip] = pending ? this.words[Word.Mip] | irq : this.words[Word.Mip] & ~irq;
  }
}
