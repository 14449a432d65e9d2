// Input that is the same in every run, and digests of results.

const FNV_PRIME: u32 = 0x0100_0193;
export const FIRST_DIGEST: u32 = 0x811c_9dc5;

/** Marsaglia's xorshift. */
export class Random {
  private state: u32;

  constructor(seed: u32) {
    this.state = mix(FIRST_DIGEST, seed) | 1;
  }

  next(): u32 {
    let state = this.state;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    this.state = state;
    return state;
  }

  below(limit: u32): u32 {
    return this.next() % limit;
  }
}

/** FNV-1a on words, with a fold so that a wrong high bit reaches the low ones too. */
export function mix(digest: u32, value: u32): u32 {
  const product = (digest ^ value) * FNV_PRIME;
  return product ^ (product >> 15);
}

export function mixWords(digest: u32, address: u32, bytes: u32): u32 {
  for (const end = address + bytes; address < end; address += 4) digest = mix(digest, load32(address));
  return digest;
}
