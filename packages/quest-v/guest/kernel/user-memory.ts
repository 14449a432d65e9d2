import { instance, PAGE_BYTES, Pte, type Thread, USER_END } from '@faultline/platform/guest/kernel';

/** Where the kernel finds a structure that a domain has passed, or 0 unless it is aligned, writable and contiguous. */
export function userStructure(thread: Thread, address: u32, bytes: u32): u32 {
  const first = writableAt(thread, address);
  const isWhole =
    address % 4 === 0 && bytes <= PAGE_BYTES && writableAt(thread, address + bytes - 1) === first + bytes - 1;
  return isWhole ? first : 0;
}

function writableAt(thread: Thread, address: u32): u32 {
  const physical = address < USER_END ? thread.space.translate(address) : 0;
  return instance.isRam(physical) && (load32(thread.space.entryLocation(address)) & Pte.Write) !== 0 ? physical : 0;
}
