import { PAGE_BYTES, PAGE_HALVES } from '../core/layout.js';
import { decode, type Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import { isTranslatable } from './emit-page.js';
import type { Placed } from './plan.js';
import { type Translation, Use } from './translation.js';

const MAX_COUNT = 15;
const UNUSED = new Uint8Array(PAGE_HALVES);
const ARRIVAL_SHIFT = 4;
const MAX_DETOUR_INSTRUCTIONS = 10;

/** A physical page as code at one virtual address, with a profile of what the interpreter has run there. */
export class CodePage {
  translation: Translation | undefined;
  /** Those of the translation, or none. */
  uses: Uint8Array = UNUSED;
  /** Its content or breakpoints may have changed, so the cache should look for a translation that fits. */
  unchecked = true;
  /** Interpreted instructions to go until the cache next considers translating. */
  countdown = 0;
  /** Instructions in its last translation. */
  knownInstructions = 0;
  /** For each halfword, two small counts: executions in the low bits, and arrivals from afar in the high bits. */
  private readonly counts = new Uint8Array(PAGE_HALVES);
  private absorbed: Translation | undefined;

  constructor(
    readonly number: number,
    readonly host: number,
    readonly address: number,
    /** The count from which an instruction or entry point is worth a new translation. */
    private readonly hotCount: number,
    private readonly hasTransactions: boolean,
  ) {}

  use(translation: Translation | undefined): void {
    this.translation = translation;
    this.uses = translation?.uses ?? UNUSED;
  }

  count(offset: number, arrived: boolean): void {
    let count = this.counts[offset >> 1];
    if ((count & MAX_COUNT) < MAX_COUNT) count++;
    if (arrived && count >> ARRIVAL_SHIFT < MAX_COUNT) count += 1 << ARRIVAL_SHIFT;
    this.counts[offset >> 1] = count;
  }

  forget(offset: number, length: number): void {
    this.counts.fill(0, offset >> 1, (offset + length + 1) >> 1);
    this.absorbed = undefined;
  }

  /** Takes on the profile behind a translation that another page may have caused, so that the next one covers it too. */
  absorb(translation: Translation): void {
    this.knownInstructions = translation.instructions;
    if (this.absorbed === translation) return;
    this.absorbed = translation;
    translation.uses.forEach((use, half) => {
      if (use & Use.Start) this.counts[half] |= use & Use.Wanted ? (MAX_COUNT << ARRIVAL_SHIFT) | 1 : 1;
    });
  }

  /** The translatable instructions that have run, and the short detours between them. */
  executed(halves: Uint16Array, breakpoints: readonly number[]): Placed[] {
    const items: Placed[] = [];
    for (let half = 0; half < PAGE_HALVES; half++) {
      const branch = this.counts[half] === 0 ? undefined : this.itemAt(half, halves, breakpoints)?.instruction;
      if (branch?.kind !== Kind.Branch) continue;
      for (const distance of [branch.length, branch.immediate])
        this.addDetour(half + distance / 2, halves, breakpoints);
    }
    for (let half = 0; half < PAGE_HALVES; half++) {
      const item = this.counts[half] === 0 ? undefined : this.itemAt(half, halves, breakpoints);
      if (item) items.push(item);
    }
    return items;
  }

  /** Whether the interpreter often does something that a new translation would take over. */
  hasOutgrownTranslation(halves: Uint16Array, breakpoints: readonly number[]): boolean {
    const { counts, hotCount } = this;
    for (let half = 0; half < PAGE_HALVES; half++) {
      if (counts[half] === 0) continue;
      const use = this.uses[half];
      const lacking =
        use & Use.Start
          ? !(use & Use.Entry) && counts[half] >> ARRIVAL_SHIFT >= hotCount
          : (counts[half] & MAX_COUNT) >= hotCount;
      if (lacking && this.itemAt(half, halves, breakpoints)) return true;
    }
    return false;
  }

  isTranslatableAt(half: number, halves: Uint16Array): boolean {
    const instruction = this.instructionAt(half, halves);
    return half * 2 + instruction.length <= PAGE_BYTES && isTranslatable(instruction, this.hasTransactions);
  }

  private instructionAt(half: number, halves: Uint16Array): Instruction {
    const index = (this.host >> 1) + half;
    return decode(halves[index] | (halves[index + 1] << 16));
  }

  private itemAt(half: number, halves: Uint16Array, breakpoints: readonly number[]): Placed | undefined {
    const offset = half * 2;
    if (!this.isTranslatableAt(half, halves) || breakpoints.includes(offset)) return undefined;
    const instruction = this.instructionAt(half, halves);
    return { offset, instruction, wanted: this.counts[half] >> ARRIVAL_SHIFT >= this.hotCount };
  }

  /** Counts a branch's other side as run if it soon rejoins what has. That is cheaper than translating again for it. */
  private addDetour(half: number, halves: Uint16Array, breakpoints: readonly number[]): void {
    const detour: number[] = [];
    while (this.counts[half] === 0) {
      const instruction = this.itemAt(half, halves, breakpoints)?.instruction;
      if (!instruction || detour.push(half) > MAX_DETOUR_INSTRUCTIONS || instruction.kind === Kind.Jalr) return;
      half += (instruction.kind === Kind.Jal ? instruction.immediate : instruction.length) / 2;
    }
    if (half >= 0 && half < PAGE_HALVES) for (const each of detour) this.counts[each] = 1;
  }
}
