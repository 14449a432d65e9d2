import { expand } from './compressed.js';
import { ILLEGAL, INSTRUCTIONS, type InstructionSpec, Kind } from './instructions.js';
import { OPERATIONS, type Operation } from './operations.js';

/** A register field that the instruction does not use is 0, so the fields say exactly what it reads and writes. */
export interface Instruction {
  /** As it lies in memory: 16 or 32 bits. */
  readonly bits: number;
  readonly length: 2 | 4;
  readonly spec: InstructionSpec;
  readonly kind: Kind;
  readonly operation: Operation;
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  /** For CSR instructions, the number of the CSR. */
  readonly immediate: number;
}

const WRITES_RD = new Set([
  Kind.Register,
  Kind.Immediate,
  Kind.Lui,
  Kind.Auipc,
  Kind.Load,
  Kind.Jal,
  Kind.Jalr,
  Kind.LoadReserved,
  Kind.StoreConditional,
  Kind.Atomic,
  Kind.Csr,
  Kind.CsrImmediate,
]);
const READS_RS2 = new Set([
  Kind.Register,
  Kind.Store,
  Kind.Branch,
  Kind.StoreConditional,
  Kind.Atomic,
  Kind.Trace,
  Kind.SfenceVma,
]);
const READS_RS1 = new Set([...READS_RS2, Kind.Immediate, Kind.Load, Kind.Jalr, Kind.LoadReserved, Kind.Csr]);

function immediateOf(kind: Kind, word: number): number {
  switch (kind) {
    case Kind.Immediate:
    case Kind.Load:
    case Kind.Jalr:
      return word >> 20;
    case Kind.Lui:
    case Kind.Auipc:
      return word & ~0xfff;
    case Kind.Store:
      return ((word >> 25) << 5) | ((word >> 7) & 31);
    case Kind.Branch:
      return ((word >> 31) << 12) | ((word << 4) & 0x800) | ((word >> 20) & 0x7e0) | ((word >> 7) & 0x1e);
    case Kind.Jal:
      return ((word >> 31) << 20) | (word & 0xf_f000) | ((word >> 9) & 0x800) | ((word >> 20) & 0x7fe);
    case Kind.Csr:
    case Kind.CsrImmediate:
      return word >>> 20;
    default:
      return 0;
  }
}

function decodeAfresh(bits: number): Instruction {
  const length = (bits & 3) === 3 ? 4 : 2;
  const word = length === 4 ? bits : expand(bits);
  const spec = INSTRUCTIONS.find(({ mask, match }) => (word & mask) === match) ?? ILLEGAL;
  const { kind, operation } = spec;
  return {
    bits,
    length,
    spec,
    kind,
    operation,
    rd: WRITES_RD.has(kind) ? (word >> 7) & 31 : 0,
    rs1: READS_RS1.has(kind) ? (word >> 15) & 31 : 0,
    rs2: READS_RS2.has(kind) ? (word >> 20) & 31 : 0,
    immediate: immediateOf(kind, word),
  };
}

const MEMO_BITS = 15;
const GOLDEN_RATIO = 0x9e37_79b1 | 0;
/** Keyed by the bits and not by their address, so it never goes stale. */
const memo = new Array<Instruction>(1 << MEMO_BITS).fill(decodeAfresh(0));

/** Decodes the instruction in the low bits of a signed word. */
export function decode(word: number): Instruction {
  const bits = (word & 3) === 3 ? word : word & 0xffff;
  const slot = Math.imul(bits, GOLDEN_RATIO) >>> (32 - MEMO_BITS);
  const known = memo[slot];
  return known.bits === bits ? known : (memo[slot] = decodeAfresh(bits));
}

/** The rs1 field of a CSR instruction: a register's number or the operand itself. */
export function csrSource(instruction: Instruction): number {
  return (instruction.bits >> 15) & 31;
}

export function writesCsr(instruction: Instruction): boolean {
  return instruction.operation === OPERATIONS.second || csrSource(instruction) !== 0;
}
