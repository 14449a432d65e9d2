/** Numbers and bits from the RISC-V privileged specification. */
export const enum Mode {
  User = 0,
  Supervisor = 1,
  Machine = 3,
}

export const enum Cause {
  FetchAccess = 1,
  IllegalInstruction = 2,
  Breakpoint = 3,
  LoadMisaligned = 4,
  LoadAccess = 5,
  StoreMisaligned = 6,
  StoreAccess = 7,
  UserCall = 8,
  FetchPage = 12,
  LoadPage = 13,
  StorePage = 15,
}

export const enum Status {
  Sie = 0x2,
  Mie = 0x8,
  Spie = 0x20,
  Mpie = 0x80,
  Spp = 0x100,
  Mpp = 0x1800,
  Mprv = 0x2_0000,
  Sum = 0x4_0000,
  Mxr = 0x8_0000,
  Tvm = 0x10_0000,
  Tw = 0x20_0000,
  Tsr = 0x40_0000,
}
export const SPP_SHIFT = 8;
export const MPP_SHIFT = 11;
export const SSTATUS_BITS = Status.Sie | Status.Spie | Status.Spp | Status.Sum | Status.Mxr;
export const MSTATUS_BITS =
  SSTATUS_BITS | Status.Mie | Status.Mpie | Status.Mpp | Status.Mprv | Status.Tvm | Status.Tw | Status.Tsr;

/** Bits of `mip` and `mie`. */
export const enum Irq {
  SupervisorSoftware = 0x2,
  MachineSoftware = 0x8,
  SupervisorTimer = 0x20,
  MachineTimer = 0x80,
  SupervisorExternal = 0x200,
  MachineExternal = 0x800,
}
export const SUPERVISOR_IRQS = Irq.SupervisorSoftware | Irq.SupervisorTimer | Irq.SupervisorExternal;
export const ALL_IRQS = SUPERVISOR_IRQS | Irq.MachineSoftware | Irq.MachineTimer | Irq.MachineExternal;

/** Bits of `mcounteren`, `scounteren` and `mcountinhibit`. */
export const enum Counter {
  Cycle = 1,
  Time = 2,
  Retired = 4,
}

/** The bit of `menvcfgh` that turns `stimecmp` on. */
export const STCE = 1 << 31;

export const enum Pte {
  Valid = 1,
  Read = 2,
  Write = 4,
  Execute = 8,
  User = 16,
  Global = 32,
  Accessed = 64,
  Dirty = 128,
}

/** The values are the permission bits of a PMP entry, and half those of a page-table entry. */
export const enum Access {
  Read = 1,
  Write = 2,
  Execute = 4,
}

export const enum Csr {
  sstatus = 0x100,
  sie = 0x104,
  stvec = 0x105,
  scounteren = 0x106,
  senvcfg = 0x10a,
  sscratch = 0x140,
  sepc = 0x141,
  scause = 0x142,
  stval = 0x143,
  sip = 0x144,
  stimecmp = 0x14d,
  stimecmph = 0x15d,
  satp = 0x180,
  mstatus = 0x300,
  misa = 0x301,
  medeleg = 0x302,
  mideleg = 0x303,
  mie = 0x304,
  mtvec = 0x305,
  mcounteren = 0x306,
  menvcfg = 0x30a,
  mstatush = 0x310,
  menvcfgh = 0x31a,
  mcountinhibit = 0x320,
  mhpmevent3 = 0x323,
  mhpmevent31 = 0x33f,
  mscratch = 0x340,
  mepc = 0x341,
  mcause = 0x342,
  mtval = 0x343,
  mip = 0x344,
  pmpcfg0 = 0x3a0,
  pmpaddr0 = 0x3b0,
  tselect = 0x7a0,
  tdata3 = 0x7a3,
  mcycle = 0xb00,
  minstret = 0xb02,
  mcycleh = 0xb80,
  minstreth = 0xb82,
  cycle = 0xc00,
  time = 0xc01,
  instret = 0xc02,
  cycleh = 0xc80,
  timeh = 0xc81,
  instreth = 0xc82,
  mvendorid = 0xf11,
  mhartid = 0xf14,
  mconfigptr = 0xf15,
}

/** The least privilege that may use a CSR. */
export function csrPrivilege(csr: number): number {
  return (csr >> 8) & 3;
}

export function isReadOnlyCsr(csr: number): boolean {
  return csr >> 10 === 3;
}
