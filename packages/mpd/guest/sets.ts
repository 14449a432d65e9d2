// A set of components is a word with bit n for component n.

/** @inline */
export function only(component: u32): u32 {
  return u32(1) << component;
}

/** @inline */
export function has(set: u32, component: u32): boolean {
  return ((set >> component) & 1) !== 0;
}

/** @inline */
export function withoutLowest(set: u32): u32 {
  return set & (set - 1);
}

/** A de Bruijn sequence: its top five bits differ for each shift. */
const DE_BRUIJN = 0x077c_b531;
const SHIFTS = table<u8>([
  0, 1, 28, 2, 29, 14, 24, 3, 30, 22, 20, 15, 25, 17, 4, 8, 31, 27, 13, 23, 21, 19, 16, 7, 26, 12, 18, 6, 11, 5, 10, 9,
]);

/** Of a set that is not empty. */
export function lowest(set: u32): u32 {
  return SHIFTS[((set & -set) * DE_BRUIJN) >>> 27];
}

export function countOf(set: u32): u32 {
  let count: u32 = 0;
  for (; set !== 0; set = withoutLowest(set)) count++;
  return count;
}
