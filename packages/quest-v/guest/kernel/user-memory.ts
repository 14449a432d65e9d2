import { PAGE_BYTES, Pte, type Thread } from '@faultline/platform/guest/kernel';

/** Where the kernel finds a structure that a domain has passed, or 0 unless it is aligned, writable and contiguous. */
export function userStructure(thread: Thread, address: u32, bytes: u32): u32 {
  const first = thread.space.reach(address, Pte.Write);
  const last = thread.space.reach(address + bytes - 1, Pte.Write);
  return address % 4 === 0 && bytes <= PAGE_BYTES && last === first + bytes - 1 ? first : 0;
}
