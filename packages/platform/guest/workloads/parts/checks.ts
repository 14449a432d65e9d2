import { exit } from '../../lib/index';

/** The exit code of a workload that cannot go on. The host counts it as lost, and known to be. */
export const GAVE_UP = 1;

/** The result of a call that has no reason to fail. */
export function must(result: i32): u32 {
  if (result < 0) exit(GAVE_UP);
  return u32(result);
}

/** An argument that the scenario may leave at 0. */
export function orDefault(argument: u32, fallback: u32): u32 {
  return argument === 0 ? fallback : argument;
}
