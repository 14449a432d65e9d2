import { exit } from './start';

/** The exit code of a program that cannot go on. The host counts it as lost, and known to be. */
export const GAVE_UP = 1;

/** The result of a call that has no reason to fail. A `Status` ends the domain with `GAVE_UP`. */
export function must(result: i32): u32 {
  if (result < 0) exit(GAVE_UP);
  return u32(result);
}
