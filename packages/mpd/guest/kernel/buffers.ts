import { type AddressSpace, copyWords, PAGE_BYTES, Pte } from '@faultline/platform/guest/kernel';

/** Copies whole words from one space to another. Whether both had all of them. */
export function copyBetween(to: AddressSpace, target: u32, from: AddressSpace, source: u32, bytes: u32): boolean {
  if ((target | source) % 4 !== 0) return false;
  for (let left = (bytes + 3) & ~3; left > 0;) {
    const reader = from.reach(source, Pte.Read);
    const writer = to.reach(target, Pte.Write);
    if (reader === 0 || writer === 0) return false;
    const offset = source % PAGE_BYTES > target % PAGE_BYTES ? source % PAGE_BYTES : target % PAGE_BYTES;
    const count = left < PAGE_BYTES - offset ? left : PAGE_BYTES - offset;
    copyWords(writer, reader, count);
    source += count;
    target += count;
    left -= count;
  }
  return true;
}
