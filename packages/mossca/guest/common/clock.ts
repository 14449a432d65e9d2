const TIME_CSR = 0xc01;

/** The low word of the time, which is all that the interfaces count. It lasts for seven minutes. */
export function clock(): u32 {
  return csrRead(TIME_CSR);
}
