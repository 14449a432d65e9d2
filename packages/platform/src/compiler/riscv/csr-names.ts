function numbered(prefix: string, first: number, count: number): [string, number][] {
  return Array.from({ length: count }, (_, index) => [`${prefix}${index}`, first + index]);
}

/** Names with consecutive numbers. */
function from(first: number, names: string): [string, number][] {
  return names.split(' ').map((name, index) => [name, first + index]);
}

export const CSR_NUMBERS: ReadonlyMap<string, number> = new Map([
  ...from(0x100, 'sstatus'),
  ...from(0x104, 'sie stvec scounteren'),
  ...from(0x10a, 'senvcfg'),
  ...from(0x140, 'sscratch sepc scause stval sip'),
  ...from(0x14d, 'stimecmp'),
  ...from(0x15d, 'stimecmph'),
  ...from(0x180, 'satp'),
  ...from(0x300, 'mstatus misa medeleg mideleg mie mtvec mcounteren'),
  ...from(0x30a, 'menvcfg'),
  ...from(0x310, 'mstatush'),
  ...from(0x31a, 'menvcfgh'),
  ...from(0x320, 'mcountinhibit'),
  ...from(0x340, 'mscratch mepc mcause mtval mip'),
  ...numbered('pmpcfg', 0x3a0, 4),
  ...numbered('pmpaddr', 0x3b0, 16),
  ...from(0xb00, 'mcycle'),
  ...from(0xb02, 'minstret'),
  ...from(0xb80, 'mcycleh'),
  ...from(0xb82, 'minstreth'),
  ...from(0xc00, 'cycle time instret'),
  ...from(0xc80, 'cycleh timeh instreth'),
  ...from(0xf11, 'mvendorid marchid mimpid mhartid mconfigptr'),
]);
