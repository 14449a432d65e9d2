const BURST_BYTES = 32;

/** Addresses and size are multiples of 4. */
export function zeroWords(address: u32, bytes: u32): void {
  const end = address + bytes;
  for (const bursts = end - (bytes % BURST_BYTES); address < bursts; address += BURST_BYTES) {
    const to = fromAddress<Pointer<u32>>(address);
    to[0] = 0;
    to[1] = 0;
    to[2] = 0;
    to[3] = 0;
    to[4] = 0;
    to[5] = 0;
    to[6] = 0;
    to[7] = 0;
  }
  for (; address < end; address += 4) store32(address, 0);
}

/** Addresses and size are multiples of 4, and the ranges do not overlap. */
export function copyWords(target: u32, source: u32, bytes: u32): void {
  const end = target + bytes;
  for (const bursts = end - (bytes % BURST_BYTES); target < bursts; target += BURST_BYTES, source += BURST_BYTES) {
    const to = fromAddress<Pointer<u32>>(target);
    const from = fromAddress<Pointer<u32>>(source);
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2];
    to[3] = from[3];
    to[4] = from[4];
    to[5] = from[5];
    to[6] = from[6];
    to[7] = from[7];
  }
  for (; target < end; target += 4, source += 4) store32(target, load32(source));
}

export function copyBytes(target: u32, source: u32, bytes: u32): void {
  for (const end = source + bytes; source < end; source++, target++) store8(target, load8(source));
}

/** Whether the strings at two addresses are the same. */
export function sameText(left: u32, right: u32): boolean {
  for (; load8(left) === load8(right); left++, right++) {
    if (load8(left) === 0) return true;
  }
  return false;
}

/** `alignment` is a power of two. */
export function alignUp(value: u32, alignment: u32): u32 {
  return (value + alignment - 1) & ~(alignment - 1);
}
