// The 32-bit encodings of RV32IMA, Zicsr, Zifencei and the privileged instructions.
import type { Instruction } from './instruction.js';

export type Format =
  | 'register'
  | 'immediate'
  | 'shift'
  | 'load'
  | 'store'
  | 'branch'
  | 'upper'
  | 'jump'
  | 'csr'
  | 'csrImmediate'
  | 'atomic'
  | 'fence'
  | 'bare';

export interface Encoding {
  readonly format: Format;
  readonly bits: number;
}

/** Mnemonics in the order of their `funct3`, with `-` for a gap. */
function byFunct3(format: Format, bits: number, names: string): [string, Encoding][] {
  const all = names
    .split(' ')
    .map((name, funct3): [string, Encoding] => [name, { format, bits: bits | (funct3 << 12) }]);
  return all.filter(([name]) => name !== '-');
}

function listed(format: Format, encodings: Record<string, number>): [string, Encoding][] {
  return Object.entries(encodings).map(([name, bits]) => [name, { format, bits }]);
}

function atomics(): [string, Encoding][] {
  const operations = { amoadd: 0, amoswap: 1, lr: 2, sc: 3, amoxor: 4, amoor: 8, amoand: 12 };
  const extremes = { amomin: 16, amomax: 20, amominu: 24, amomaxu: 28 };
  return Object.entries({ ...operations, ...extremes }).flatMap(([name, funct5]) =>
    ['', '.rl', '.aq', '.aqrl'].map((suffix, ordering): [string, Encoding] => [
      `${name}.w${suffix}`,
      { format: 'atomic', bits: (funct5 << 27) | (ordering << 25) | 0x202f },
    ]),
  );
}

export const ENCODINGS: ReadonlyMap<string, Encoding> = new Map([
  ...byFunct3('register', 0x33, 'add sll slt sltu xor srl or and'),
  ...byFunct3('register', 0x4000_0033, 'sub - - - - sra'),
  ...byFunct3('register', 0x0200_0033, 'mul mulh mulhsu mulhu div divu rem remu'),
  ...byFunct3('immediate', 0x13, 'addi - slti sltiu xori - ori andi'),
  ...listed('shift', { slli: 0x1013, srli: 0x5013, srai: 0x4000_5013 }),
  ...byFunct3('load', 0x03, 'lb lh lw - lbu lhu'),
  ...byFunct3('load', 0x67, 'jalr'),
  ...byFunct3('store', 0x23, 'sb sh sw'),
  ...byFunct3('branch', 0x63, 'beq bne - - blt bge bltu bgeu'),
  ...listed('upper', { lui: 0x37, auipc: 0x17 }),
  ...listed('jump', { jal: 0x6f }),
  ...byFunct3('csr', 0x73, '- csrrw csrrs csrrc'),
  ...byFunct3('csrImmediate', 0x73, '- - - - - csrrwi csrrsi csrrci'),
  ...atomics(),
  ...listed('fence', { fence: 0x0f }),
  ...listed('register', { 'sfence.vma': 0x1200_0073 }),
  ...listed('bare', { ecall: 0x73, ebreak: 0x0010_0073, sret: 0x1020_0073, mret: 0x3020_0073, wfi: 0x1050_0073 }),
  ...listed('bare', { 'fence.i': 0x100f, 'fence.tso': 0x8330_000f, pause: 0x0100_000f, unimp: 0xc000_1073 }),
]);

/** Gathers the listed bits of `value`, the first named becoming the most significant. */
export function gather(value: number, bits: readonly number[]): number {
  return bits.reduce((result, bit) => (result << 1) | ((value >> bit) & 1), 0);
}

function immediateBits(format: Format, imm: number): number {
  switch (format) {
    case 'store':
      return ((imm >> 5) << 25) | ((imm & 31) << 7);
    case 'branch':
      return (gather(imm, [12, 10, 9, 8, 7, 6, 5]) << 25) | (gather(imm, [4, 3, 2, 1, 11]) << 7);
    case 'upper':
      return imm << 12;
    case 'jump':
      return (gather(imm, [20, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 11]) << 20) | (imm & 0xff000);
    case 'csrImmediate':
      return (imm << 20) | ((imm >> 12) << 15);
    default:
      return imm << 20;
  }
}

/** `imm` is the final immediate: for a jump or branch, the distance. */
export function encode({ op, rd, rs1, rs2 }: Instruction, imm: number): number {
  const encoding = ENCODINGS.get(op);
  if (!encoding) throw new Error(`no encoding for ${op}`);
  return (encoding.bits | (rd << 7) | (rs1 << 15) | (rs2 << 20) | immediateBits(encoding.format, imm)) >>> 0;
}
