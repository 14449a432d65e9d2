// CRC-32C, a byte at a time, without the inversions at either end. One word of redundancy.
import { CRC_TABLE } from './crc-table';
import { type Span, toggle } from './span';

/** @inline */
function advance(remainder: u32): u32 {
  repeat(4, () => (remainder = CRC_TABLE[remainder & 0xff] ^ (remainder >> 8)));
  return remainder;
}

export function crcOf(span: Span, count: u32): u32 {
  let remainder: u32 = 0;
  for (let index: u32 = 0; index < count; index++) remainder = advance(remainder ^ span[index]);
  return remainder;
}

/** The CRC of the change alone, which the words after it shift on. */
export function changeCrc(span: Span, count: u32, index: u32, flipped: u32): void {
  for (; index < count; index++) flipped = advance(flipped);
  toggle(span, count, flipped);
}
