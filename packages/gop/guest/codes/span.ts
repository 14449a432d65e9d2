// A code works on a span of words: `count` of data, then its redundancy. Every code is linear, so a span of zeros is
// valid, and static data may be used before it is constructed, just as without protection.

export type Span = Pointer<u32>;

export const WORD_BYTES = 4;
/** Longer spans get a loop. */
export const MOST_UNROLLED_WORDS = 32;

/** The order is that of the host's list of codes. */
export const enum Code {
  Crc,
  Tmr,
  CrcCopy,
  SumCopy,
  Hamming,
}

export const enum Finding {
  Sound,
  /** The `Correction` has been filled in. Other words may be wrong too. */
  WrongWord,
  Uncorrectable,
}

export class Correction {
  index: u32 = 0;
  seen: u32 = 0;
  right: u32 = 0;

  of(index: u32, seen: u32, right: u32): Finding {
    this.index = index;
    this.seen = seen;
    this.right = right;
    return Finding.WrongWord;
  }
}

/** @inline */
export function toggle(span: Span, index: u32, bits: u32): void {
  atomicXor(locationOf(span[index]), bits);
}

/** @inline */
export function from(span: Span, index: u32): Span {
  return fromAddress<Span>(locationOf(span[index]));
}
