// A deadline is absolute, so a hypercall that is restarted waits no longer than it was meant to.

import { Hypercall } from '../abi/index';
import { highWord, now } from '../common/time';

export const FOREVER: u64 = 0n;
/** A deadline that has passed, for trying without waiting. */
export const AT_ONCE: u64 = 1n;

let ticksPerMicrosecond: u32 = 0;
let timeoutScale: u32 = 0;

export function ticks(microseconds: u32): u64 {
  if (ticksPerMicrosecond === 0) {
    const answer = environmentCallWide(Hypercall.Time, 0);
    timeoutScale = highWord(answer);
    ticksPerMicrosecond = u32(answer);
  }
  return u64(microseconds) * u64(ticksPerMicrosecond);
}

export function after(microseconds: u32): u64 {
  return now() + ticks(microseconds);
}

/** The deadline after which something is taken to have failed. Stretched on boards that follow the wall clock. */
export function timeoutAfter(microseconds: u32): u64 {
  const span = ticks(microseconds);
  return now() + span * u64(timeoutScale);
}

export function sleepUntil(deadline: u64): void {
  environmentCall(Hypercall.Sleep, 0, u32(deadline), highWord(deadline));
}

export function sleep(microseconds: u32): void {
  sleepUntil(after(microseconds));
}
