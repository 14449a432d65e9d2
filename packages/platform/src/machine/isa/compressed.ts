import { encodeB, encodeI, encodeJ, encodeR, encodeS } from './encode.js';
import { Opcode } from './instructions.js';

/** No 32-bit instruction is all zeros. */
const RESERVED = 0;
const RA = 1;
const SP = 2;
const EBREAK = 0x0010_0073;

/** Gathers an immediate. `places` gives, from bit 12 of the instruction down, the bit that each one supplies, or -1. */
function gather(half: number, places: readonly number[]): number {
  return places.reduce(
    (value, place, index) => (place < 0 ? value : value | (((half >> (12 - index)) & 1) << place)),
    0,
  );
}

/** Likewise, where bit 12 is the sign. */
function gatherSigned(half: number, places: readonly number[]): number {
  const shift = 31 - places[0];
  return (gather(half, places) << shift) >> shift;
}

const NO_RD = [-1, -1, -1, -1, -1];
const SMALL = [5, ...NO_RD, 4, 3, 2, 1, 0];
const STACK_ADDRESS = [5, 4, 9, 8, 7, 6, 2, 3];
const STACK_ADJUSTMENT = [9, ...NO_RD, 4, 6, 8, 7, 5];
const STACK_LOAD = [5, ...NO_RD, 4, 3, 2, 7, 6];
const STACK_STORE = [5, 4, 3, 2, 7, 6];
const WORD_OFFSET = [5, 4, 3, -1, -1, -1, 2, 6];
const JUMP = [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5];
const BRANCH = [8, 4, 3, -1, -1, -1, 7, 6, 2, 1, 5];

function expandArithmetic(half: number, rd: number, rs2: number): number {
  const small = gatherSigned(half, SMALL);
  const group = (half >> 10) & 3;
  if (group === 2) return encodeI(Opcode.immediate, 7, rd, rd, small);
  if (small < 0) return RESERVED;
  if (group < 2) return encodeR(Opcode.immediate, 5, group << 5, rd, rd, small);
  const which = (half >> 5) & 3;
  return encodeR(Opcode.register, [0, 4, 6, 7][which], which === 0 ? 0x20 : 0, rd, rd, rs2);
}

function expandJumpOrMove(half: number, rd: number, rs2: number): number {
  const second = (half & 0x1000) !== 0;
  if (rs2 !== 0) return encodeR(Opcode.register, 0, 0, rd, second ? rd : 0, rs2);
  if (rd !== 0) return encodeI(Opcode.jalr, 0, second ? RA : 0, rd, 0);
  return second ? EBREAK : RESERVED;
}

/** The 32-bit instruction that a compressed one stands for; 0 for reserved and floating-point encodings. */
export function expand(half: number): number {
  const rd = (half >> 7) & 31;
  const rs2 = (half >> 2) & 31;
  const shortRs1 = 8 + (rd & 7);
  const shortRs2 = 8 + (rs2 & 7);
  const small = gatherSigned(half, SMALL);
  // The quadrant, then funct3, as two octal digits.
  switch (((half & 3) << 3) | (half >> 13)) {
    case 0o00: {
      const offset = gather(half, STACK_ADDRESS);
      return offset === 0 ? RESERVED : encodeI(Opcode.immediate, 0, shortRs2, SP, offset);
    }
    case 0o02:
      return encodeI(Opcode.load, 2, shortRs2, shortRs1, gather(half, WORD_OFFSET));
    case 0o06:
      return encodeS(2, shortRs1, shortRs2, gather(half, WORD_OFFSET));
    case 0o10:
      return encodeI(Opcode.immediate, 0, rd, rd, small);
    case 0o11:
      return encodeJ(RA, gatherSigned(half, JUMP));
    case 0o12:
      return encodeI(Opcode.immediate, 0, rd, 0, small);
    case 0o13:
      if (small === 0) return RESERVED;
      if (rd === SP) return encodeI(Opcode.immediate, 0, SP, SP, gatherSigned(half, STACK_ADJUSTMENT));
      return Opcode.lui | (rd << 7) | (small << 12);
    case 0o14:
      return expandArithmetic(half, shortRs1, shortRs2);
    case 0o15:
      return encodeJ(0, gatherSigned(half, JUMP));
    case 0o16:
      return encodeB(0, shortRs1, 0, gatherSigned(half, BRANCH));
    case 0o17:
      return encodeB(1, shortRs1, 0, gatherSigned(half, BRANCH));
    case 0o20:
      return small < 0 ? RESERVED : encodeI(Opcode.immediate, 1, rd, rd, small);
    case 0o22:
      return rd === 0 ? RESERVED : encodeI(Opcode.load, 2, rd, SP, gather(half, STACK_LOAD));
    case 0o24:
      return expandJumpOrMove(half, rd, rs2);
    case 0o26:
      return encodeS(2, SP, rs2, gather(half, STACK_STORE));
    default:
      return RESERVED;
  }
}
