// A hart's registers and memory, as gdb numbers and sees them.

import { PC_REGISTER, REGISTER_NAMES, type HartView, type Machine } from '../../machine/index.js';
import { hex32 } from '../../support/index.js';
import type { System } from '../../system/index.js';

const FIRST_CSR = 65;
const PRIVILEGE_REGISTER = FIRST_CSR + 4096;
const CSRS = {
  sstatus: 0x100,
  sie: 0x104,
  stvec: 0x105,
  sscratch: 0x140,
  sepc: 0x141,
  scause: 0x142,
  stval: 0x143,
  sip: 0x144,
  satp: 0x180,
  mstatus: 0x300,
  misa: 0x301,
  medeleg: 0x302,
  mideleg: 0x303,
  mie: 0x304,
  mtvec: 0x305,
  mscratch: 0x340,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  mcycle: 0xb00,
  minstret: 0xb02,
  mhartid: 0xf14,
};
const TYPES: Readonly<Record<string, string>> = { pc: 'code_ptr', ra: 'code_ptr', sp: 'data_ptr' };

function feature(name: string, registers: readonly (readonly [string, number])[]): string {
  const tags = registers.map(
    ([register, number]) =>
      `<reg name="${register}" bitsize="32" regnum="${number}" type="${TYPES[register] ?? 'int'}"/>`,
  );
  return `<feature name="org.gnu.gdb.riscv.${name}">${tags.join('')}</feature>`;
}

/** Without `osabi`, gdb takes the target for Linux and steps by planting breakpoints, which misses traps. */
export const TARGET_DESCRIPTION = [
  '<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd"><target version="1.0">',
  '<architecture>riscv:rv32</architecture><osabi>none</osabi>',
  feature(
    'cpu',
    REGISTER_NAMES.map((name, number) => [name, number]),
  ),
  feature(
    'csr',
    Object.entries(CSRS).map(([name, csr]) => [name, FIRST_CSR + csr]),
  ),
  feature('virtual', [['priv', PRIVILEGE_REGISTER]]),
  '</target>',
].join('');

export function readRegister(hart: HartView, number: number): number | undefined {
  if (number <= PC_REGISTER) return number === PC_REGISTER ? hart.pc : hart.readRegister(number);
  if (number === PRIVILEGE_REGISTER) return hart.privilege;
  return number >= FIRST_CSR && number < PRIVILEGE_REGISTER ? hart.readCsr(number - FIRST_CSR) : undefined;
}

export function writeRegister(hart: HartView, number: number, value: number): boolean {
  if (number === PC_REGISTER) hart.pc = value;
  else if (number > 0 && number < PC_REGISTER) hart.writeRegister(number, value);
  else if (number === PRIVILEGE_REGISTER && (value === 0 || value === 1 || value === 3)) hart.privilege = value;
  else return number >= FIRST_CSR && number < PRIVILEGE_REGISTER && hart.writeCsr(number - FIRST_CSR, value);
  return true;
}

/**
 * The physical address of each byte, as far as they are memory; reading a device would change it. Where the hart has no
 * mapping just now, as for a kernel variable while it is in the monitor, the image's own layout answers.
 */
export function locate(system: System, machine: Machine, hart: HartView, address: number, length: number): number[] {
  const isMemory = (physical: number | undefined): physical is number =>
    physical !== undefined && machine.readMemory(physical, 1) !== undefined;
  const inImage = (virtual: number): number | undefined => {
    const places = system.symbols.resolveAll(hex32(virtual));
    return places.find(({ harts }) => harts?.includes(hart.id) ?? true)?.physicalAddress;
  };
  const bytes: number[] = [];
  for (let virtual = address; virtual < Math.min(address + length, 2 ** 32); virtual++) {
    const mapped = hart.translate(virtual);
    const physical = isMemory(mapped) ? mapped : inImage(virtual);
    if (!isMemory(physical)) break;
    bytes.push(physical);
  }
  return bytes;
}
