/** An argument that the scenario may leave at 0. */
export function orDefault(argument: u32, fallback: u32): u32 {
  return argument === 0 ? fallback : argument;
}
