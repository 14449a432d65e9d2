import { PAGE_BYTES, Word } from '../core/layout.js';
import { Access, Mode } from '../isa/privileged.js';
import type { Tlb } from './tlb.js';

export const PMP_ENTRIES = 16;
const LOCKED = 0x80;
const WRITABLE_BITS = 0x9f;
const enum Matching {
  Off,
  TopOfRange,
  Word,
  PowerOfTwo,
}

interface Rule {
  readonly start: number;
  readonly end: number;
  readonly config: number;
}

function configOf(words: Int32Array, entry: number): number {
  return (words[Word.PmpConfig + (entry >> 2)] >>> ((entry & 3) * 8)) & 0xff;
}

function matchingOf(config: number): Matching {
  return (config >> 3) & 3;
}

function ruleOf(words: Int32Array, entry: number): Rule {
  const config = configOf(words, entry);
  const address = words[Word.PmpAddress + entry] >>> 0;
  switch (matchingOf(config)) {
    case Matching.Off:
      return { start: 0, end: 0, config };
    case Matching.TopOfRange:
      return { start: entry === 0 ? 0 : (words[Word.PmpAddress + entry - 1] >>> 0) * 4, end: address * 4, config };
    case Matching.Word:
      return { start: address * 4, end: address * 4 + 4, config };
    case Matching.PowerOfTwo: {
      const low = (address ^ (address + 1)) >>> 0;
      const start = ((address & ~low) >>> 0) * 4;
      return { start, end: start + (low + 1) * 4, config };
    }
  }
}

/** One setting of the PMP registers. Harts with the same setting share it, and with it their TLBs. */
export class Protection {
  readonly tlbs = new Map<number, Tlb>();
  private readonly registers: Int32Array;
  private readonly rules: readonly Rule[];

  constructor(words: Int32Array = new Int32Array(Word.PmpEnd)) {
    this.registers = words.slice(Word.PmpConfig, Word.PmpEnd);
    this.rules = Array.from({ length: PMP_ENTRIES }, (_, entry) => ruleOf(words, entry)).filter(
      (rule) => rule.start < rule.end,
    );
  }

  describes(words: Int32Array): boolean {
    const { registers } = this;
    for (let index = 0; index < registers.length; index++) {
      if (registers[index] !== words[Word.PmpConfig + index]) return false;
    }
    return true;
  }

  /** The first entry that matches any byte decides, and it must match them all. */
  allows(address: number, length: number, access: Access, mode: Mode): boolean {
    for (const { start, end, config } of this.rules) {
      if (address >= end || address + length <= start) continue;
      if (address < start || address + length > end) return false;
      return (config & access) !== 0 || (mode === Mode.Machine && (config & LOCKED) === 0);
    }
    return mode === Mode.Machine;
  }

  allowsPage(address: number, access: Access, mode: Mode): boolean {
    return this.allows(address - (address % PAGE_BYTES), PAGE_BYTES, access, mode);
  }
}

export function writePmpConfig(words: Int32Array, register: number, value: number): void {
  for (let byte = 0; byte < 4; byte++) {
    if (configOf(words, register * 4 + byte) & LOCKED) continue;
    let config = (value >>> (byte * 8)) & WRITABLE_BITS;
    // Write without read is reserved.
    if (!(config & Access.Read)) config &= ~Access.Write;
    const index = Word.PmpConfig + register;
    words[index] = (words[index] & ~(0xff << (byte * 8))) | (config << (byte * 8));
  }
}

export function writePmpAddress(words: Int32Array, entry: number, value: number): void {
  const next = entry + 1 < PMP_ENTRIES ? configOf(words, entry + 1) : 0;
  const locked = configOf(words, entry) & LOCKED || (next & LOCKED && matchingOf(next) === Matching.TopOfRange);
  if (!locked) words[Word.PmpAddress + entry] = value;
}
