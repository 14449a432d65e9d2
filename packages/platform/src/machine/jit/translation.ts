import { PAGE_BYTES, PAGE_HALVES } from '../core/layout.js';
import type { Placed, Unit } from './plan.js';
import { isSteppable } from './stepper.js';

/** What a translation does with each halfword of its page. */
export const enum Use {
  Covered = 1,
  Start = 2,
  Entry = 4,
  Wanted = 8,
  Step = 16,
}

/** Translated code for one virtual page. It serves any physical page that holds the same instructions. */
export class Translation {
  readonly uses = new Uint8Array(PAGE_HALVES);
  readonly instructions: number;
  /** Code pages that run it now. */
  users = 0;
  lastUsed = 0;
  /** Pairs of a halfword's index and what it held. */
  private readonly source: Uint16Array;

  constructor(
    readonly slot: number,
    /** How many smaller translations of this code came before. */
    readonly generation: number,
    items: readonly Placed[],
    units: readonly Unit[],
  ) {
    const source: number[] = [];
    for (const { offset, instruction, wanted } of items) {
      const half = offset >> 1;
      this.uses[half] |=
        Use.Covered | Use.Start | (wanted ? Use.Wanted : 0) | (isSteppable(instruction) ? Use.Step : 0);
      source.push(half, instruction.bits & 0xffff);
      if (instruction.length === 2) continue;
      this.uses[half + 1] |= Use.Covered;
      source.push(half + 1, instruction.bits >>> 16);
    }
    for (const { blocks } of units) this.uses[blocks[0].offset >> 1] |= Use.Entry;
    this.source = Uint16Array.from(source);
    this.instructions = items.length;
  }

  /** Whether the page at `host` holds its instructions, with no breakpoint on any. */
  fits(halves: Uint16Array, host: number, breakpoints: readonly number[]): boolean {
    const { source } = this;
    const first = host >> 1;
    for (let index = 0; index < source.length; index += 2) {
      if (halves[first + source[index]] !== source[index + 1]) return false;
    }
    return breakpoints.every((offset) => !(this.uses[offset >> 1] & Use.Start));
  }

  covers(offset: number, length: number): boolean {
    for (let at = offset & ~1; at < offset + length && at < PAGE_BYTES; at += 2)
      if (this.uses[at >> 1] !== 0) return true;
    return false;
  }
}
