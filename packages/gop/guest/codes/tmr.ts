// Triple modular redundancy: two copies after the data, and a vote on each bit.
import { type Correction, Finding, MOST_UNROLLED_WORDS, type Span } from './span';

const VERSIONS = 3;

/** @inline */
export function encodeTmr<Words>(span: Span): void {
  const count = constantOf<Words>();
  repeat(count, (index) => (span[2 * count + index] = span[count + index] = span[index]), MOST_UNROLLED_WORDS);
}

/**
 * The second copy is needed only for a vote.
 * @inline
 */
export function matchesFirstCopy<Words>(span: Span): boolean {
  const count = constantOf<Words>();
  let difference: u32 = 0;
  repeat(count, (index) => (difference |= span[index] ^ span[count + index]), MOST_UNROLLED_WORDS);
  return difference === 0;
}

export function examineTmr(span: Span, count: u32, correction: Correction): Finding {
  for (let index: u32 = 0; index < count; index++) {
    const first = span[index];
    const second = span[count + index];
    const majority = (first & second) | (span[2 * count + index] & (first | second));
    for (let place = index; place < VERSIONS * count; place += count) {
      const seen = span[place];
      if (seen !== majority) return correction.of(place, seen, majority);
    }
  }
  return Finding.Sound;
}
