import { now, ticks } from '@faultline/platform/guest/lib';

const STEPS_BETWEEN_LOOKS = 24;
/** A longer time between two looks at the clock means that the thread has been off its hart. */
const GAP_MICROSECONDS = 3;

let scratch: u32 = 1;

export function scramble(value: u32): u32 {
  return value * 1_664_525 + 1_013_904_223;
}

export function fold(digest: u32, value: u32): u32 {
  return (digest ^ value) * 0x0100_0193;
}

/** Computes until a time, or until it has had `limit` ticks of its hart. Gives the ticks that it has had. */
export function spin(end: u64, limit: u32 = 0xffff_ffff): u32 {
  const gap = u32(ticks(GAP_MICROSECONDS));
  let service: u32 = 0;
  for (let last = now(); last < end && service < limit;) {
    let value = scratch;
    for (let step: u32 = 0; step < STEPS_BETWEEN_LOOKS; step++) value = scramble(value);
    scratch = value;
    const time = now();
    if (u32(time - last) <= gap) service += u32(time - last);
    last = time;
  }
  return service;
}
