import type { AccessSize, Device } from '../api/device.js';
import { BOARD } from '../board.js';
import type { Core } from '../core/core.js';
import { Word } from '../core/layout.js';
import { Irq } from '../isa/privileged.js';

export const PLIC_SOURCES = 96;
const SOURCE_WORDS = PLIC_SOURCES / 32;
const PRIORITY_MASK = 7;
const PENDING = 0x1000;
const ENABLE = 0x2000;
const ENABLE_STRIDE = 0x80;
const CONTEXT = 0x20_0000;
const CONTEXT_STRIDE = 0x1000;
const CLAIM = 4;

/** The state is one array, since it is copied at every restore. These are indices in it; the bit sets come first. */
const enum At {
  Level = 0,
  Pending = 3,
  Claimed = 6,
  Priority = 9,
  Contexts = 105,
}
/** A context has its enable bits, then its threshold. */
const CONTEXT_WORDS = SOURCE_WORDS + 1;

/** Level-triggered sources. A claimed source is blocked until it is completed, and pends again if it is still high. */
export class Plic implements Device<number[]> {
  readonly name = 'plic';
  readonly base = BOARD.plic;
  readonly size = 0x60_0000;
  state: number[];
  private readonly contexts: number;

  constructor(private readonly core: Core) {
    this.contexts = core.harts.length * 2;
    this.state = Array.from({ length: At.Contexts + this.contexts * CONTEXT_WORDS }, () => 0);
  }

  setLevel(source: number, high: boolean): void {
    if (!(source > 0 && source < PLIC_SOURCES) || this.has(At.Level, source) === high) return;
    this.set(At.Level, source, high);
    if (high && !this.has(At.Claimed, source)) this.set(At.Pending, source, true);
    this.update();
  }

  read(offset: number, size: AccessSize): number | undefined {
    if (size !== 4 || offset & 3) return undefined;
    if (offset >= PENDING && offset < PENDING + SOURCE_WORDS * 4)
      return this.state[At.Pending + (offset - PENDING) / 4];
    const context = this.claimContext(offset);
    if (context !== undefined) return this.claim(context);
    const index = this.registerAt(offset);
    return index === undefined ? 0 : this.state[index];
  }

  write(offset: number, value: number, size: AccessSize): boolean {
    if (size !== 4 || offset & 3) return false;
    const context = this.claimContext(offset);
    const index = this.registerAt(offset);
    if (context !== undefined) this.complete(context, value);
    else if (index !== undefined)
      this.state[index] = offset >= ENABLE && offset < CONTEXT ? value | 0 : value & PRIORITY_MASK;
    this.update();
    return true;
  }

  private registerAt(offset: number): number | undefined {
    if (offset < ENABLE) return offset > 0 && offset < PLIC_SOURCES * 4 ? At.Priority + offset / 4 : undefined;
    const [start, stride, words, first] =
      offset < CONTEXT ? [ENABLE, ENABLE_STRIDE, SOURCE_WORDS, 0] : [CONTEXT, CONTEXT_STRIDE, 1, SOURCE_WORDS];
    const context = Math.floor((offset - start) / stride);
    const word = (offset % stride) / 4;
    return context < this.contexts && word < words ? At.Contexts + context * CONTEXT_WORDS + first + word : undefined;
  }

  private claimContext(offset: number): number | undefined {
    const context = (offset - CONTEXT - CLAIM) / CONTEXT_STRIDE;
    return Number.isInteger(context) && context >= 0 && context < this.contexts ? context : undefined;
  }

  /** The threshold masks the interrupt line, but not a claim. */
  private claim(context: number): number {
    const source = this.best(context, 0);
    if (source === 0) return 0;
    this.set(At.Pending, source, false);
    this.set(At.Claimed, source, true);
    this.update();
    return source;
  }

  private complete(context: number, source: number): void {
    if (source >= PLIC_SOURCES || !this.has(At.Contexts + context * CONTEXT_WORDS, source)) return;
    this.set(At.Claimed, source, false);
    if (this.has(At.Level, source)) this.set(At.Pending, source, true);
  }

  /** The pending, enabled source with the highest priority above `least`; of equals, the lowest. */
  private best(context: number, least: number): number {
    const { state } = this;
    let best = 0;
    for (let word = 0; word < SOURCE_WORDS; word++) {
      for (
        let bits = state[At.Pending + word] & state[At.Contexts + context * CONTEXT_WORDS + word];
        bits !== 0;
        bits &= bits - 1
      ) {
        const source = word * 32 + 31 - Math.clz32(bits & -bits);
        if (state[At.Priority + source] <= least) continue;
        best = source;
        least = state[At.Priority + source];
      }
    }
    return best;
  }

  private asserts(context: number): boolean {
    return this.best(context, this.state[At.Contexts + context * CONTEXT_WORDS + SOURCE_WORDS]) !== 0;
  }

  private update(): void {
    this.core.attention = true;
    for (const hart of this.core.harts) {
      const { words } = hart;
      words[Word.LineSeip] = this.asserts(hart.id * 2 + 1) ? Irq.SupervisorExternal : 0;
      hart.setPending(Irq.SupervisorExternal, (words[Word.LineSeip] | words[Word.SoftwareSeip]) !== 0);
      hart.setPending(Irq.MachineExternal, this.asserts(hart.id * 2));
    }
  }

  private has(set: number, source: number): boolean {
    return (this.state[set + (source >> 5)] & (1 << source)) !== 0;
  }

  private set(set: number, source: number, on: boolean): void {
    const index = set + (source >> 5);
    this.state[index] = on ? this.state[index] | (1 << source) : this.state[index] & ~(1 << source);
  }
}
