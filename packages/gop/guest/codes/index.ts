// The five codes behind one interface. `Kind` is a `Code`, `Words` counts the data and `Room` the redundancy.
// What runs on every call is specialised; what runs after an error is not.
import { copyAndSum, examineCopy, sumOf } from './copy';
import { changeCrc, crcOf } from './crc';
import { changeHamming, examineHamming, runHamming } from './hamming';
import { Code, type Correction, Finding, type Span, toggle, WORD_BYTES } from './span';
import { encodeTmr, examineTmr, matchesFirstCopy } from './tmr';

/** @inline */
export function encode<Kind, Words, Room>(span: Span): void {
  const code = constantOf<Kind>();
  const count = constantOf<Words>();
  if (code === Code.Crc || code === Code.CrcCopy) span[count] = crcOf(span, count);
  if (code === Code.CrcCopy) copyAndSum<Words>(span);
  if (code === Code.SumCopy) span[count] = copyAndSum<Words>(span);
  if (code === Code.Tmr) encodeTmr<Words>(span);
  if (code === Code.Hamming) runHamming<Words, Room>(span, true);
}

/**
 * Whether the data can be trusted. An error in a copy that this does not read may remain.
 * @inline
 */
export function isDataSound<Kind, Words, Room>(span: Span): boolean {
  const code = constantOf<Kind>();
  const count = constantOf<Words>();
  if (code === Code.Tmr) return matchesFirstCopy<Words>(span);
  if (code === Code.Hamming) return runHamming<Words, Room>(span, false) === 0;
  return (code === Code.SumCopy ? sumOf<Words>(span) : crcOf(span, count)) === span[count];
}

/**
 * Whether one word of the data equals its first copy, in a code that has one.
 * @inline
 */
export function matchesCopy<Kind, Words>(address: u32): boolean {
  const distance = constantOf<Words>() + u32(constantOf<Kind>() !== Code.Tmr);
  return load32(address) === load32(address + distance * WORD_BYTES);
}

/**
 * Brings the redundancy up to date with one store, and reads no data. Changes commute, so harts need not take turns.
 * @inline
 */
export function applyChange<Kind, Words>(span: Span, index: u32, before: u32, after: u32): void {
  const code = constantOf<Kind>();
  const count = constantOf<Words>();
  const flipped = before ^ after;
  if (flipped === 0) return;
  if (code === Code.Crc || code === Code.CrcCopy) changeCrc(span, count, index, flipped);
  if (code === Code.SumCopy) atomicAdd(locationOf(span[count]), after - before);
  if (code === Code.CrcCopy || code === Code.SumCopy) toggle(span, count + 1 + index, flipped);
  if (code === Code.Hamming) changeHamming(span, count, index, flipped);
  if (code === Code.Tmr) repeat(2, (copy) => toggle(span, (copy + 1) * count + index, flipped));
}

/** Reads all of the span, and finds one word to correct. */
export function examine(code: Code, span: Span, count: u32, room: u32, correction: Correction): Finding {
  if (code === Code.Crc) return crcOf(span, count) === span[count] ? Finding.Sound : Finding.Uncorrectable;
  if (code === Code.Tmr) return examineTmr(span, count, correction);
  return code === Code.Hamming
    ? examineHamming(span, count, room, correction)
    : examineCopy(code, span, count, correction);
}
