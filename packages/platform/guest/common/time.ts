import { Csr } from './riscv';

export const NEVER: u64 = 0xffff_ffff_ffff_ffffn;

export function joinWords(low: u32, high: u32): u64 {
  return (u64(high) << 32n) | u64(low);
}

export function highWord(value: u64): u32 {
  return u32(value >> 32n);
}

/** Ticks of the timebase since reset. */
export function now(): u64 {
  for (;;) {
    const high = csrRead(Csr.TimeHigh);
    const low = csrRead(Csr.Time);
    if (csrRead(Csr.TimeHigh) === high) return joinWords(low, high);
  }
}

/** Asks for a supervisor timer interrupt at `time`, through Sstc. */
export function setSupervisorTimer(time: u64): void {
  csrWrite(Csr.StimecmpHigh, highWord(time));
  csrWrite(Csr.Stimecmp, u32(time));
}
