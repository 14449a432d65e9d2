import type { LinkSymbol, Position, Slot } from '../ir/ir.js';

// prettier-ignore
export const REGISTER_NAMES = [
  'zero', 'ra', 'sp', 'gp', 'tp', 't0', 't1', 't2', 's0', 's1', 'a0', 'a1', 'a2', 'a3', 'a4', 'a5',
  'a6', 'a7', 's2', 's3', 's4', 's5', 's6', 's7', 's8', 's9', 's10', 's11', 't3', 't4', 't5', 't6',
];
export const Register = {
  zero: 0,
  ra: 1,
  sp: 2,
  tp: 4,
  t0: 5,
  t1: 6,
  t2: 7,
  a0: 10,
  a1: 11,
  a6: 16,
  a7: 17,
  t3: 28,
  t4: 29,
  t6: 31,
};
/** Registers from this number on are virtual. */
export const FIRST_VIRTUAL = 32;
export const ARGUMENT_REGISTERS = 8;
/** In order of preference: compressed instructions reach `a0` to `a5`, `s0` and `s1`. `t6` is kept for far offsets. */
export const CALLER_SAVED = [15, 14, 13, 12, 11, 10, 16, 17, 5, 6, 7, 28, 29, 30];
export const CALLEE_SAVED = [8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27];

/**
 * A RISC-V instruction, or one of `label`, `align` and `data` (of `rs1` bytes). Before the frame is laid out there are
 * also `mv`, `li`, `ret`, `tail` and `cas`. A register field that the instruction lacks is 0.
 */
export interface Instruction {
  op: string;
  rd: number;
  rs1: number;
  rs2: number;
  /** For CSR instructions, the CSR's number with any immediate operand above its 12 bits. */
  imm: number;
  /** Its address is added to `imm`. Jumps and branches go there; other instructions take the half that they hold. */
  target?: LinkSymbol;
  /** The address is relative to this label, as in an `auipc` pair. */
  anchor?: LinkSymbol;
  /** Its offset in the frame is added to `imm`. */
  slot?: Slot;
  /** Further registers that it reads and writes. */
  uses?: readonly number[];
  clobbers?: readonly number[];
  uncompressed?: boolean;
  position?: Position;
}

export function instruction(op: string, rd = 0, rs1 = 0, rs2 = 0, imm = 0): Instruction {
  return { op, rd, rs1, rs2, imm, target: undefined, slot: undefined, position: undefined };
}

export function withTarget(base: Instruction, target: LinkSymbol | undefined): Instruction {
  base.target = target;
  return base;
}

export function label(symbol: LinkSymbol): Instruction {
  return withTarget(instruction('label'), symbol);
}

export function fitsSigned(value: number, bits: number): boolean {
  return value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);
}

/** The part of a word that a 12-bit immediate holds, and the 20 bits that `lui` must supply beside it. */
export function lowPart(value: number): number {
  return (value << 20) >> 20;
}

export function highPart(value: number): number {
  return (value - lowPart(value)) >>> 12;
}

export function loadImmediate(rd: number, value: number): Instruction[] {
  const [high, low] = [highPart(value), lowPart(value)];
  if (high === 0) return [instruction('addi', rd, 0, 0, low)];
  const upper = instruction('lui', rd, 0, 0, high);
  return low === 0 ? [upper] : [upper, instruction('addi', rd, rd, 0, low)];
}

export const OPPOSITE_BRANCH: Readonly<Record<string, string>> = {
  beq: 'bne',
  bne: 'beq',
  blt: 'bge',
  bge: 'blt',
  bltu: 'bgeu',
  bgeu: 'bltu',
};

/** A label with its instructions. Its jumps are explicit: a conditional branch, if any, then `jal`. */
export interface MachineBlock extends LinkSymbol {
  code: Instruction[];
  successors: MachineBlock[];
  /** How often it is guessed to run for each call of the function. */
  readonly frequency: number;
}

export interface JumpTable extends LinkSymbol {
  targets: MachineBlock[];
}

export interface MachineFunction {
  readonly blocks: MachineBlock[];
  readonly tables: JumpTable[];
  registerCount: number;
  /** Room at the bottom of the frame for arguments beyond the eighth. */
  outgoingBytes: number;
}

/** Stands for the caller's outgoing arguments, just above the frame. */
export const INCOMING: Slot = { size: 0, alignment: 1 };
