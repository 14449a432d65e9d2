import { OPERATIONS as O, type Operation } from './operations.js';

/** Instructions of one kind differ only in their operation and access size. */
export const enum Kind {
  Register,
  Immediate,
  Lui,
  Auipc,
  Load,
  Store,
  Branch,
  Jal,
  Jalr,
  Fence,
  LoadReserved,
  StoreConditional,
  Atomic,
  Csr,
  CsrImmediate,
  Trace,
  Ecall,
  Ebreak,
  Mret,
  Sret,
  Wfi,
  SfenceVma,
  Illegal,
}

export interface InstructionSpec {
  readonly name: string;
  readonly kind: Kind;
  /** A word is this instruction if `(word & mask) === match`. The first row that fits wins. */
  readonly mask: number;
  readonly match: number;
  readonly operation: Operation;
  /** Bytes that a load or store moves. */
  readonly size: 1 | 2 | 4;
  readonly signed: boolean;
}

export const Opcode = {
  load: 0x03,
  fence: 0x0f,
  immediate: 0x13,
  auipc: 0x17,
  store: 0x23,
  atomic: 0x2f,
  register: 0x33,
  lui: 0x37,
  branch: 0x63,
  jalr: 0x67,
  jal: 0x6f,
  system: 0x73,
} as const;

const OPCODE = 0x7f;
const FUNCT3 = 0x707f;
const FUNCT7 = 0xfe00_707f;
const FUNCT5 = 0xf800_707f;
const RD = 0xf80;
const RS2 = 0x01f0_0000;

function row(name: string, kind: Kind, mask: number, match: number, operation: Operation = O.second): InstructionSpec {
  return { name, kind, mask: mask | 0, match: match | 0, operation, size: 4, signed: false };
}

function fields(opcode: number, funct3: number, funct7 = 0): number {
  return opcode | (funct3 << 12) | (funct7 << 25);
}

function register(name: string, funct3: number, funct7: number, operation: Operation): InstructionSpec {
  return row(name, Kind.Register, FUNCT7, fields(Opcode.register, funct3, funct7), operation);
}

function immediate(name: string, funct3: number, operation: Operation): InstructionSpec {
  return row(name, Kind.Immediate, FUNCT3, fields(Opcode.immediate, funct3), operation);
}

function shift(name: string, funct3: number, funct7: number, operation: Operation): InstructionSpec {
  return row(name, Kind.Immediate, FUNCT7, fields(Opcode.immediate, funct3, funct7), operation);
}

function branch(name: string, funct3: number, operation: Operation): InstructionSpec {
  return row(name, Kind.Branch, FUNCT3, fields(Opcode.branch, funct3), operation);
}

function load(name: string, funct3: number, size: 1 | 2 | 4, signed: boolean): InstructionSpec {
  return { ...row(name, Kind.Load, FUNCT3, fields(Opcode.load, funct3)), size, signed };
}

function store(name: string, funct3: number, size: 1 | 2 | 4): InstructionSpec {
  return { ...row(name, Kind.Store, FUNCT3, fields(Opcode.store, funct3)), size };
}

function atomic(name: string, funct5: number, operation: Operation): InstructionSpec {
  return row(name, Kind.Atomic, FUNCT5, fields(Opcode.atomic, 2, funct5 << 2), operation);
}

function csr(name: string, funct3: number, operation: Operation): InstructionSpec {
  return row(name, funct3 & 4 ? Kind.CsrImmediate : Kind.Csr, FUNCT3, fields(Opcode.system, funct3), operation);
}

/** The one table behind the decoder, both engines and the random programs of the tests. */
export const INSTRUCTIONS: readonly InstructionSpec[] = [
  row('trace', Kind.Trace, FUNCT7 | RD, fields(Opcode.register, 2)),
  row('lui', Kind.Lui, OPCODE, Opcode.lui),
  row('auipc', Kind.Auipc, OPCODE, Opcode.auipc),
  row('jal', Kind.Jal, OPCODE, Opcode.jal),
  row('jalr', Kind.Jalr, FUNCT3, Opcode.jalr),
  branch('beq', 0, O.equal),
  branch('bne', 1, O.unequal),
  branch('blt', 4, O.less),
  branch('bge', 5, O.atLeast),
  branch('bltu', 6, O.lessUnsigned),
  branch('bgeu', 7, O.atLeastUnsigned),
  load('lb', 0, 1, true),
  load('lh', 1, 2, true),
  load('lw', 2, 4, true),
  load('lbu', 4, 1, false),
  load('lhu', 5, 2, false),
  store('sb', 0, 1),
  store('sh', 1, 2),
  store('sw', 2, 4),
  immediate('addi', 0, O.add),
  immediate('slti', 2, O.less),
  immediate('sltiu', 3, O.lessUnsigned),
  immediate('xori', 4, O.xor),
  immediate('ori', 6, O.or),
  immediate('andi', 7, O.and),
  shift('slli', 1, 0, O.sll),
  shift('srli', 5, 0, O.srl),
  shift('srai', 5, 0x20, O.sra),
  register('add', 0, 0, O.add),
  register('sub', 0, 0x20, O.sub),
  register('sll', 1, 0, O.sll),
  register('slt', 2, 0, O.less),
  register('sltu', 3, 0, O.lessUnsigned),
  register('xor', 4, 0, O.xor),
  register('srl', 5, 0, O.srl),
  register('sra', 5, 0x20, O.sra),
  register('or', 6, 0, O.or),
  register('and', 7, 0, O.and),
  register('mul', 0, 1, O.mul),
  register('mulh', 1, 1, O.mulh),
  register('mulhsu', 2, 1, O.mulhsu),
  register('mulhu', 3, 1, O.mulhu),
  register('div', 4, 1, O.div),
  register('divu', 5, 1, O.divu),
  register('rem', 6, 1, O.rem),
  register('remu', 7, 1, O.remu),
  row('lr.w', Kind.LoadReserved, FUNCT5 | RS2, fields(Opcode.atomic, 2, 2 << 2)),
  row('sc.w', Kind.StoreConditional, FUNCT5, fields(Opcode.atomic, 2, 3 << 2)),
  atomic('amoadd.w', 0, O.add),
  atomic('amoswap.w', 1, O.second),
  atomic('amoxor.w', 4, O.xor),
  atomic('amoor.w', 8, O.or),
  atomic('amoand.w', 12, O.and),
  atomic('amomin.w', 16, O.min),
  atomic('amomax.w', 20, O.max),
  atomic('amominu.w', 24, O.minu),
  atomic('amomaxu.w', 28, O.maxu),
  row('fence', Kind.Fence, FUNCT3, fields(Opcode.fence, 0)),
  row('fence.i', Kind.Fence, FUNCT3, fields(Opcode.fence, 1)),
  csr('csrrw', 1, O.second),
  csr('csrrs', 2, O.or),
  csr('csrrc', 3, O.clear),
  csr('csrrwi', 5, O.second),
  csr('csrrsi', 6, O.or),
  csr('csrrci', 7, O.clear),
  row('ecall', Kind.Ecall, -1, 0x0000_0073),
  row('ebreak', Kind.Ebreak, -1, 0x0010_0073),
  row('sret', Kind.Sret, -1, 0x1020_0073),
  row('mret', Kind.Mret, -1, 0x3020_0073),
  row('wfi', Kind.Wfi, -1, 0x1050_0073),
  row('sfence.vma', Kind.SfenceVma, FUNCT7 | RD, fields(Opcode.system, 0, 9)),
];

export const ILLEGAL: InstructionSpec = row('illegal', Kind.Illegal, 0, 0);
