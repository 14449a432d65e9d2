/** The memory map and interrupt numbers of QEMU's `virt` board. */
export const BOARD = {
  bootRom: 0x1000,
  finisher: 0x0010_0000,
  clint: 0x0200_0000,
  plic: 0x0c00_0000,
  uart: 0x1000_0000,
  uartIrq: 10,
  virtio: 0x1000_1000,
  virtioStride: 0x1000,
  virtioSlots: 8,
  virtioIrq: 1,
  ram: 0x8000_0000,
  timebaseHz: 10_000_000,
} as const;

export const MACHINE_DEFAULTS = {
  ramBytes: 128 << 20,
  clockHz: 100_000_000,
  roundCycles: 2000,
  consoleLimitBytes: 1 << 20,
  traceLimit: 1 << 16,
} as const;

export const MACHINE_LIMITS = {
  harts: 64,
  /** RAM and all further regions together. */
  memoryBytes: 1280 << 20,
  ramBytes: 1 << 30,
  regions: 64,
  roundCycles: 1 << 20,
  firmwareBytes: 256 << 20,
} as const;

/** ABI names by register number; the pc is number 32. */
export const REGISTER_NAMES: readonly string[] =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6 pc'.split(' ');
export const PC_REGISTER = 32;

export function hex(value: number): string {
  return `0x${(value < 0 ? value >>> 0 : value).toString(16).padStart(8, '0')}`;
}
