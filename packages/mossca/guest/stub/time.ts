import { TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';

export const INFINITE_TIME_VALUE = -1;
const LAST_TICK: u32 = 0xffff_ffff;

/** Since power-on, and the same on all nodes. */
export function GET_TIME(): i32 {
  return clock() / TICKS_PER_MICROSECOND;
}

/** The tick that is so long after `start`, or 0 for never. One beyond the clock's range becomes its last. */
export function tickAfter(start: u32, microseconds: i32): u32 {
  if (microseconds < 0) return 0;
  const tick = start + u32(microseconds) * TICKS_PER_MICROSECOND;
  return u32(microseconds) > LAST_TICK / TICKS_PER_MICROSECOND || tick < start ? LAST_TICK : tick;
}
