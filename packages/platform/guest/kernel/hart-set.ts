export const KERNEL_HARTS = option<u32>('kernel.harts');
export const HART_SET_WORDS = (KERNEL_HARTS + 31) >> 5;

/** Harts of this instance, by index. Each change to one word is atomic. */
export class HartSet {
  /** @atomic */
  readonly words = array<u32>(HART_SET_WORDS);

  get isEmpty(): boolean {
    return this.words[0] === 0 && this.words[HART_SET_WORDS - 1] === 0;
  }

  has(index: u32): boolean {
    return ((this.words[wordOf(index)] >> (index & 31)) & 1) !== 0;
  }

  add(index: u32): void {
    atomicOr(locationOf(this.words[wordOf(index)]), u32(1) << (index & 31));
  }

  remove(index: u32): void {
    atomicAnd(locationOf(this.words[wordOf(index)]), ~(u32(1) << (index & 31)));
  }

  assign(low: u32, high: u32): void {
    this.words[0] = low;
    if (HART_SET_WORDS > 1) this.words[HART_SET_WORDS - 1] = high;
  }

  copyFrom(other: HartSet): void {
    this.assign(other.words[0], other.words[HART_SET_WORDS - 1]);
  }

  intersects(other: HartSet): boolean {
    for (let word: u32 = 0; word < HART_SET_WORDS; word++) {
      if ((this.words[word] & other.words[word]) !== 0) return true;
    }
    return false;
  }
}

/** @inline */
function wordOf(index: u32): u32 {
  return HART_SET_WORDS > 1 ? index >> 5 : 0;
}
