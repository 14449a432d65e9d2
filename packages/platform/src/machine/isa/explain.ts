import type { Firmware } from '../api/firmware.js';
import type { TrapEvent } from '../api/observation.js';
import { hex } from '../board.js';
import { WORKING_FLAGS } from '../loaders/elf-target.js';
import { decode } from './decode.js';
import { Kind, Opcode } from './instructions.js';
import { Cause } from './privileged.js';

const EXCEPTIONS = [
  'misaligned instruction',
  'instruction access fault',
  'illegal instruction',
  'breakpoint',
  'misaligned load',
  'load access fault',
  'misaligned store',
  'store access fault',
  'ecall from user mode',
  'ecall from supervisor mode',
  undefined,
  'ecall from machine mode',
  'instruction page fault',
  'load page fault',
  undefined,
  'store page fault',
];
const WITH_ADDRESS: ReadonlySet<number> = new Set([
  Cause.LoadMisaligned,
  Cause.LoadAccess,
  Cause.StoreMisaligned,
  Cause.StoreAccess,
  Cause.LoadPage,
  Cause.StorePage,
]);
const MODES = ['user', 'supervisor', 'hypervisor', 'machine'];
const FLOAT_FORMATS = [
  'F (single-precision floating point)',
  'D (double-precision floating point)',
  'Zfh (half-precision floating point)',
  'Q (quad-precision floating point)',
];
const VECTOR = 'V (vectors)';
const enum Foreign {
  LoadFloat = 0x07,
  StoreFloat = 0x27,
  FirstFused = 0x43,
  LastFused = 0x4f,
  Float = 0x53,
  Vector = 0x57,
  Immediate64 = 0x1b,
  Register64 = 0x3b,
}
const CUSTOM_OPCODES = [0x0b, 0x2b, 0x5b, 0x7b];

/** Extensions that add to the integer opcodes, by funct7. */
function integerExtension(funct7: number, funct3: number): string | undefined {
  if (funct7 === 0x10) return 'Zba (address generation)';
  if (funct7 === 0x07) return 'Zicond (conditional operations)';
  if (funct7 === 0x05 && funct3 < 4) return 'Zbc (carry-less multiplication)';
  if ([0x14, 0x24, 0x34].includes(funct7) && (funct3 === 1 || funct7 === 0x24)) return 'Zbs (single-bit operations)';
  return [0x04, 0x05, 0x14, 0x20, 0x30, 0x34].includes(funct7) ? 'Zbb (basic bit manipulation)' : undefined;
}

function compressedExtension(half: number): string | undefined {
  const funct3 = half >> 13;
  if ((half & 3) !== 1 && funct3 & 1) return FLOAT_FORMATS[funct3 & 2 ? 0 : 1];
  return funct3 === 4 && ((half & 3) === 0 || (half & 0x1c43) === 0x1c41)
    ? 'Zcb (further compressed instructions)'
    : undefined;
}

/** The extension that an encoding which this machine lacks most likely belongs to. */
export function likelyExtension(bits: number): string | undefined {
  if ((bits & 3) !== 3) return compressedExtension(bits & 0xffff);
  const opcode = bits & 0x7f;
  const funct3 = (bits >> 12) & 7;
  const csr = bits >>> 20;
  if (opcode === Foreign.LoadFloat || opcode === Foreign.StoreFloat)
    return FLOAT_FORMATS[[2, 3, 1, 4].indexOf(funct3)] ?? VECTOR;
  if (opcode === Foreign.Float || (opcode >= Foreign.FirstFused && opcode <= Foreign.LastFused))
    return FLOAT_FORMATS[(bits >> 25) & 3];
  if (opcode === Foreign.Vector) return VECTOR;
  if (opcode === Opcode.register || opcode === Opcode.immediate) return integerExtension(bits >>> 25, funct3);
  if (opcode === Opcode.fence && funct3 === 2) return 'Zicbom or Zicboz (cache blocks)';
  if (opcode === Opcode.system && funct3 & 3 && csr >= 1 && csr <= 3) return FLOAT_FORMATS[0];
  const wide = funct3 === 3 && (opcode === Opcode.load || opcode === Opcode.store || opcode === Opcode.atomic);
  if (wide || opcode === Foreign.Immediate64 || opcode === Foreign.Register64) return 'RV64';
  return CUSTOM_OPCODES.includes(opcode) ? "a vendor's own extension" : undefined;
}

function explainIllegal({ value, from }: TrapEvent): string {
  const extension = likelyExtension(value | 0);
  const { kind, spec, immediate } = decode(value | 0);
  const isCsr = kind === Kind.Csr || kind === Kind.CsrImmediate;
  if (extension && (isCsr || kind === Kind.Illegal))
    return `it probably belongs to ${extension}, which the machine lacks; build with ${WORKING_FLAGS}`;
  if (isCsr) return `CSR 0x${immediate.toString(16)} does not exist, or may not be used so in ${MODES[from]} mode`;
  if (kind !== Kind.Illegal) return `${spec.name} is not allowed in ${MODES[from]} mode`;
  return 'it belongs to no known extension, so the program has probably jumped into data';
}

/** One sentence on a trap: its cause and symbol, and for an illegal instruction the likely missing extension. */
export function explainTrap(trap: TrapEvent, { symbols }: Pick<Firmware, 'symbols'>): string {
  const { cause, pc, value } = trap;
  const place = symbols.at(pc) ? `${symbols.describe(pc)} (${hex(pc)})` : hex(pc);
  if (trap.interrupt) return `interrupt ${cause} at ${place}`;
  if (cause === Cause.IllegalInstruction) {
    return `illegal instruction 0x${value.toString(16).padStart((value & 3) === 3 ? 8 : 4, '0')} at ${place}: ${explainIllegal(trap)}`;
  }
  return `${EXCEPTIONS[cause] ?? `exception ${cause}`}${WITH_ADDRESS.has(cause) ? ` on ${hex(value)}` : ''} at ${place}`;
}
