import {
  type AddressSpace,
  addressOfEntry,
  copyWords,
  instance,
  PAGE_BYTES,
  Pte,
  USER_END,
} from '@faultline/platform/guest/kernel';

/** The physical address, if the space has RAM there with this access; otherwise 0. */
export function reach(space: AddressSpace, address: u32, access: u32): u32 {
  const location = address < USER_END ? space.entryLocation(address) : 0;
  const entry = location === 0 ? 0 : load32(location);
  const isAllowed = (entry & Pte.Valid) !== 0 && (entry & access) !== 0 && instance.isRam(addressOfEntry(entry));
  return isAllowed ? addressOfEntry(entry) + (address % PAGE_BYTES) : 0;
}

/** Copies whole words from one space to another. Whether both had all of them. */
export function copyBetween(to: AddressSpace, target: u32, from: AddressSpace, source: u32, bytes: u32): boolean {
  if ((target | source) % 4 !== 0) return false;
  for (let left = (bytes + 3) & ~3; left > 0;) {
    const reader = reach(from, source, Pte.Read);
    const writer = reach(to, target, Pte.Write);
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
