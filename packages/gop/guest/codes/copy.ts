// A checksum, either the CRC or a two's complement sum, and after it a copy of the data. The checksum tells which of
// the two is right.
import { crcOf } from './crc';
import { Code, type Correction, Finding, from, MOST_UNROLLED_WORDS, type Span } from './span';

/** @inline */
export function sumOf<Words>(span: Span): u32 {
  let sum: u32 = 0;
  repeat(constantOf<Words>(), (index) => (sum += span[index]), MOST_UNROLLED_WORDS);
  return sum;
}

/**
 * Gives the sum, which comes almost free.
 * @inline
 */
export function copyAndSum<Words>(span: Span): u32 {
  const count = constantOf<Words>();
  let sum: u32 = 0;
  repeat(count, (index) => (sum += span[count + 1 + index] = span[index]), MOST_UNROLLED_WORDS);
  return sum;
}

function checksumOf(code: Code, span: Span, count: u32): u32 {
  if (code === Code.CrcCopy) return crcOf(span, count);
  let sum: u32 = 0;
  for (let index: u32 = 0; index < count; index++) sum += span[index];
  return sum;
}

export function examineCopy(code: Code, span: Span, count: u32, correction: Correction): Finding {
  const copy = from(span, count + 1);
  const stored = span[count];
  const ofData = checksumOf(code, span, count);
  for (let index: u32 = 0; index < count; index++) {
    const original = span[index];
    const copied = copy[index];
    if (original === copied) continue;
    // Two errors can cancel in a sum, and then it vouches for both.
    const isCopyRight = checksumOf(code, copy, count) === stored;
    if (isCopyRight === (ofData === stored)) return Finding.Uncorrectable;
    return isCopyRight ? correction.of(index, original, copied) : correction.of(count + 1 + index, copied, original);
  }
  return ofData === stored ? Finding.Sound : correction.of(count, stored, ofData);
}
