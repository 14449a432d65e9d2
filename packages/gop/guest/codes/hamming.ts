// The shortest Hamming code for the object, bit-sliced: each of the 32 bit positions of the words is a code word of its
// own. A burst of up to 32 bits touches each slice once, so it can be corrected wherever it falls.
//
// As in the textbook, check word j has position 2^j, and the data takes the other positions from 3 up.
import { type Correction, Finding, type Span, toggle } from './span';

/** Enough for 1,013 words of data. */
const MOST_CHECK_WORDS = 10;

/** @inline */
function positionOf(index: u32): u32 {
  let position = index + 1;
  repeat(MOST_CHECK_WORDS, (check) => (position += u32(position >= u32(1) << check)));
  return position;
}

/** The same for an index that is not a constant. */
function findPosition(index: u32): u32 {
  let position = index + 1;
  for (let power: u32 = 1; power <= position; power <<= 1) position++;
  return position;
}

/**
 * Stores the check words, or gives the bits in which the stored ones differ. Positions are constants here, so what
 * remains is one load for each word and one `xor` for each check that covers it, on registers.
 * @inline
 */
export function runHamming<Words, Checks>(span: Span, stores: boolean): u32 {
  const count = constantOf<Words>();
  // prettier-ignore
  let p0: u32 = 0, p1: u32 = 0, p2: u32 = 0, p3: u32 = 0, p4: u32 = 0, p5: u32 = 0, p6: u32 = 0, p7: u32 = 0, p8: u32 = 0, p9: u32 = 0;
  repeat(count, (index) => {
    const word = span[index];
    const position = positionOf(index);
    p0 ^= word & -(position & 1);
    p1 ^= word & -((position >> 1) & 1);
    p2 ^= word & -((position >> 2) & 1);
    p3 ^= word & -((position >> 3) & 1);
    p4 ^= word & -((position >> 4) & 1);
    p5 ^= word & -((position >> 5) & 1);
    p6 ^= word & -((position >> 6) & 1);
    p7 ^= word & -((position >> 7) & 1);
    p8 ^= word & -((position >> 8) & 1);
    p9 ^= word & -((position >> 9) & 1);
  });
  let difference: u32 = 0;
  repeat(constantOf<Checks>(), (check) => {
    const low = check === 0 ? p0 : check === 1 ? p1 : check === 2 ? p2 : check === 3 ? p3 : p4;
    const high = check === 5 ? p5 : check === 6 ? p6 : check === 7 ? p7 : check === 8 ? p8 : p9;
    const parity = check < 5 ? low : high;
    if (stores) span[count + check] = parity;
    else difference |= span[count + check] ^ parity;
  });
  return difference;
}

export function changeHamming(span: Span, count: u32, index: u32, flipped: u32): void {
  for (let position = findPosition(index), check = count; position !== 0; position >>= 1, check++) {
    if (position & 1) toggle(span, check, flipped);
  }
}

export function examineHamming(span: Span, count: u32, checks: u32, correction: Correction): Finding {
  const syndrome = onStack(array<u32>(MOST_CHECK_WORDS));
  let wrongSlices: u32 = 0;
  for (let check: u32 = 0; check < checks; check++) {
    let parity = span[count + check];
    for (let index: u32 = 0; index < count; index++) if ((findPosition(index) >> check) & 1) parity ^= span[index];
    syndrome[check] = parity;
    wrongSlices |= parity;
  }
  if (wrongSlices === 0) return Finding.Sound;

  // The lowest wrong slice names a position. All slices that name the same one are corrected with it.
  const lowest = wrongSlices & -wrongSlices;
  let position: u32 = 0;
  let highestCheck: u32 = 0;
  for (let check: u32 = 0; check < checks; check++) {
    const isSet = (syndrome[check] & lowest) !== 0;
    wrongSlices &= isSet ? syndrome[check] : ~syndrome[check];
    if (!isSet) continue;
    position |= 1 << check;
    highestCheck = check;
  }
  const isCheckWord = position === 1 << highestCheck;
  const index = isCheckWord ? count + highestCheck : position - highestCheck - 2;
  if (!isCheckWord && index >= count) return Finding.Uncorrectable;
  const seen = span[index];
  return correction.of(index, seen, seen ^ wrongSlices);
}
