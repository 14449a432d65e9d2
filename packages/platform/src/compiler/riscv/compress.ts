// The 16-bit forms of the C extension.
import { gather } from './encode.js';
import { fitsSigned, type Instruction, Register } from './instruction.js';

const { sp, ra } = Register;
const TWO_REGISTER: Readonly<Record<string, number>> = { sub: 0x8c01, xor: 0x8c21, or: 0x8c41, and: 0x8c61 };

/** Whether a three-bit field can name the register. */
function isPopular(register: number): boolean {
  return register >= 8 && register < 16;
}

function sixBits(imm: number): number {
  return ((imm & 32) << 7) | ((imm & 31) << 2);
}

function isWordOffset(imm: number, limit: number): boolean {
  return imm >= 0 && imm < limit && imm % 4 === 0;
}

function compressAddImmediate(rd: number, rs1: number, imm: number): number | undefined {
  if (rd === 0) return rs1 === 0 && imm === 0 ? 0x0001 : undefined;
  if (rs1 === 0) return fitsSigned(imm, 6) ? 0x4001 | (rd << 7) | sixBits(imm) : undefined;
  if (imm === 0) return 0x8002 | (rd << 7) | (rs1 << 2);
  if (rd === rs1 && fitsSigned(imm, 6)) return 0x0001 | (rd << 7) | sixBits(imm);
  if (rs1 !== sp) return undefined;
  if (rd === sp && imm % 16 === 0 && fitsSigned(imm, 10)) return 0x6101 | sixBits(gather(imm, [9, 4, 6, 8, 7, 5]));
  if (!isPopular(rd) || !isWordOffset(imm, 1024)) return undefined;
  return (gather(imm, [5, 4, 9, 8, 7, 6, 2, 3]) << 5) | ((rd - 8) << 2);
}

function compressAccess(bits: number, data: number, base: number, imm: number): number | undefined {
  if (!isPopular(data) || !isPopular(base) || !isWordOffset(imm, 128)) return undefined;
  return bits | (gather(imm, [5, 4, 3]) << 10) | ((base - 8) << 7) | (gather(imm, [2, 6]) << 5) | ((data - 8) << 2);
}

/** The compressed encoding, if there is one. `imm` is the final immediate. */
export function compress({ op, rd, rs1, rs2 }: Instruction, imm: number): number | undefined {
  const other = rd === rs1 ? rs2 : rd === rs2 && op !== 'sub' ? rs1 : 0;
  switch (op) {
    case 'addi':
      return compressAddImmediate(rd, rs1, imm);
    case 'lui':
      return rd !== 0 && rd !== sp && imm !== 0 && fitsSigned((imm << 12) >> 12, 6)
        ? 0x6001 | (rd << 7) | sixBits(imm)
        : undefined;
    case 'slli':
      return rd === rs1 && rd !== 0 && imm !== 0 ? 0x0002 | (rd << 7) | sixBits(imm) : undefined;
    case 'srli':
    case 'srai':
      if (rd !== rs1 || !isPopular(rd) || imm === 0) return undefined;
      return (op === 'srli' ? 0x8001 : 0x8401) | ((rd - 8) << 7) | sixBits(imm);
    case 'andi':
      return rd === rs1 && isPopular(rd) && fitsSigned(imm, 6) ? 0x8801 | ((rd - 8) << 7) | sixBits(imm) : undefined;
    case 'add':
      return rd !== 0 && other !== 0 ? 0x9002 | (rd << 7) | (other << 2) : undefined;
    case 'sub':
    case 'xor':
    case 'or':
    case 'and':
      return isPopular(rd) && isPopular(other) ? TWO_REGISTER[op] | ((rd - 8) << 7) | ((other - 8) << 2) : undefined;
    case 'lw':
      if (rs1 !== sp) return compressAccess(0x4000, rd, rs1, imm);
      return rd !== 0 && isWordOffset(imm, 256)
        ? 0x4002 | (rd << 7) | sixBits(gather(imm, [5, 4, 3, 2, 7, 6]))
        : undefined;
    case 'sw':
      if (rs1 !== sp) return compressAccess(0xc000, rs2, rs1, imm);
      return isWordOffset(imm, 256) ? 0xc002 | (gather(imm, [5, 4, 3, 2, 7, 6]) << 7) | (rs2 << 2) : undefined;
    case 'jal':
      if (rd > ra || !fitsSigned(imm, 12)) return undefined;
      return (rd === ra ? 0x2001 : 0xa001) | (gather(imm, [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5]) << 2);
    case 'jalr':
      return rd <= ra && rs1 !== 0 && imm === 0 ? (rd === ra ? 0x9002 : 0x8002) | (rs1 << 7) : undefined;
    case 'beq':
    case 'bne':
      if (rs2 !== 0 || !isPopular(rs1) || !fitsSigned(imm, 9)) return undefined;
      return (
        (op === 'beq' ? 0xc001 : 0xe001) |
        (gather(imm, [8, 4, 3]) << 10) |
        ((rs1 - 8) << 7) |
        (gather(imm, [7, 6, 2, 1, 5]) << 2)
      );
    case 'ebreak':
      return 0x9002;
    case 'unimp':
      return 0;
    default:
      return undefined;
  }
}
