// What compiled code calls for operations that RV32 lacks. A program holds only the functions that it needs.

const WORD_BITS = 32;

function low(value: u64): u32 {
  return u32(value);
}

function high(value: u64): u32 {
  return u32(value >> 32n);
}

function join(highWord: u32, lowWord: u32): u64 {
  return (u64(highWord) << 32n) | u64(lowWord);
}

// A shift of a word uses five bits of its count, so `>> 1 >> ~count` shifts by 32 - count, even for a count of 0.

export function shiftLeft64(value: u64, count: u32): u64 {
  if (count & WORD_BITS) return join(low(value) << count, 0);
  return join((high(value) << count) | ((low(value) >> 1) >> ~count), low(value) << count);
}

export function shiftRightU64(value: u64, count: u32): u64 {
  if (count & WORD_BITS) return u64(high(value) >> count);
  return join(high(value) >> count, (low(value) >> count) | ((high(value) << 1) << ~count));
}

export function shiftRightI64(value: i64, count: u32): i64 {
  if (count & WORD_BITS) return i64(i32(high(value)) >> count);
  return join(i32(high(value)) >> count, (low(value) >> count) | ((high(value) << 1) << ~count));
}

/** As the 32-bit instructions do, division by zero gives all ones, and leaves the dividend as the remainder. */
export function divideU64(dividend: u64, divisor: u64): u64 {
  if (divisor === 0n) return ~0n;
  if ((high(dividend) | high(divisor)) === 0) return u64(low(dividend) / low(divisor));
  let bit: u64 = 1n;
  for (; i32(high(divisor)) >= 0 && divisor < dividend; divisor <<= 1n) bit <<= 1n;
  let quotient: u64 = 0n;
  for (; bit !== 0n; bit >>= 1n, divisor >>= 1n) {
    if (dividend < divisor) continue;
    dividend -= divisor;
    quotient |= bit;
  }
  return quotient;
}

export function remainderU64(dividend: u64, divisor: u64): u64 {
  return dividend - divideU64(dividend, divisor) * divisor;
}

export function divideI64(dividend: i64, divisor: i64): i64 {
  if (divisor === 0n) return -1n;
  const quotient = divideU64(dividend < 0n ? -dividend : dividend, divisor < 0n ? -divisor : divisor);
  return (dividend ^ divisor) < 0n ? -quotient : quotient;
}

export function remainderI64(dividend: i64, divisor: i64): i64 {
  return dividend - divideI64(dividend, divisor) * divisor;
}

export function stringLength(text: string): u32 {
  let length: u32 = 0;
  while (text.charCodeAt(length) !== 0) length++;
  return length;
}

/** Replaces the bits of a word under `mask` in one step, and gives the word as it was. */
export function exchangeBits(address: u32, mask: u32, bits: u32): u32 {
  for (;;) {
    const before = load32(address);
    if (compareAndSwap(address, before, (before & ~mask) | bits) === before) return before;
  }
}
