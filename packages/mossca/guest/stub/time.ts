import { TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';

export const INFINITE_TIME_VALUE = -1;

/** Since power-on, and the same on all nodes. */
export function GET_TIME(): i32 {
  return clock() / TICKS_PER_MICROSECOND;
}

/** The tick that is so long after `start`, or 0 for never. */
export function tickAfter(start: u32, microseconds: i32): u32 {
  return microseconds < 0 ? 0 : start + microseconds * TICKS_PER_MICROSECOND;
}
