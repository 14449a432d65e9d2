// Names from the RISC-V privileged specification.

import { PAGE_BYTES, PAGE_SHIFT, SLOT_SHIFT } from '../abi/index';

export const enum Csr {
  Sstatus = 0x100,
  Sie = 0x104,
  Stvec = 0x105,
  Scounteren = 0x106,
  Sscratch = 0x140,
  Sepc = 0x141,
  Scause = 0x142,
  Stval = 0x143,
  Sip = 0x144,
  Stimecmp = 0x14d,
  StimecmpHigh = 0x15d,
  Satp = 0x180,
  Mstatus = 0x300,
  Medeleg = 0x302,
  Mideleg = 0x303,
  Mie = 0x304,
  Mtvec = 0x305,
  Mcounteren = 0x306,
  MenvcfgHigh = 0x31a,
  Mscratch = 0x340,
  Mepc = 0x341,
  Mcause = 0x342,
  Mtval = 0x343,
  Mip = 0x344,
  Pmpcfg0 = 0x3a0,
  Pmpaddr0 = 0x3b0,
  Pmpaddr1 = 0x3b1,
  Pmpaddr2 = 0x3b2,
  Cycle = 0xc00,
  Time = 0xc01,
  Instret = 0xc02,
  TimeHigh = 0xc81,
  Mhartid = 0xf14,
}

export const enum Privilege {
  User = 0,
  Supervisor = 1,
  Machine = 3,
}

export const STATUS_SIE = 1 << 1;
export const STATUS_SPP = 1 << 8;
export const STATUS_MPP_SHIFT = 11;
export const STATUS_MPP = 3 << STATUS_MPP_SHIFT;
/** `cycle`, `time` and `instret`, in a counter-enable register. */
export const ALL_COUNTERS = 7;

/** Bits of the interrupt-enable and interrupt-pending registers. */
export const enum Interrupt {
  SupervisorSoftware = 1 << 1,
  MachineSoftware = 1 << 3,
  SupervisorTimer = 1 << 5,
  MachineTimer = 1 << 7,
  SupervisorExternal = 1 << 9,
  MachineExternal = 1 << 11,
  Supervisor = SupervisorSoftware | SupervisorTimer | SupervisorExternal,
}

export const enum Exception {
  FetchMisaligned,
  FetchAccess,
  IllegalInstruction,
  Breakpoint,
  LoadMisaligned,
  LoadAccess,
  StoreMisaligned,
  StoreAccess,
  UserCall,
  SupervisorCall,
  FetchPageFault = 12,
  LoadPageFault,
  StorePageFault = 15,
}

export function isInterrupt(cause: u32): boolean {
  return i32(cause) < 0;
}

/** Bits of an Sv32 entry. */
export const enum Pte {
  Valid = 1,
  Read = 2,
  Write = 4,
  Execute = 8,
  User = 16,
  Accessed = 64,
  Dirty = 128,
}

export const TABLE_ENTRIES = PAGE_BYTES / 4;
const PTE_FRAME_SHIFT = 10;
const SATP_SV32 = 0x8000_0000;

export function tableEntry(physical: u32): u32 {
  return ((physical >> PAGE_SHIFT) << PTE_FRAME_SHIFT) | Pte.Valid;
}

/** Accessed and dirty from the start, so that hardware never writes to a table. */
export function leafEntry(physical: u32, access: u32): u32 {
  return tableEntry(physical) | access | Pte.Accessed | Pte.Dirty;
}

export function frameOfEntry(entry: u32): u32 {
  return entry >> PTE_FRAME_SHIFT;
}

export function addressOfEntry(entry: u32): u32 {
  return frameOfEntry(entry) << PAGE_SHIFT;
}

export function slotOf(address: u32): u32 {
  return address >> SLOT_SHIFT;
}

export function pageInSlot(address: u32): u32 {
  return (address >> PAGE_SHIFT) & (TABLE_ENTRIES - 1);
}

/** Makes this hart translate through the root table at a physical address. */
export function useRootTable(root: u32): void {
  csrWrite(Csr.Satp, SATP_SV32 | (root >> PAGE_SHIFT));
  fenceMappings();
}
