import { Opcode } from './instructions.js';

/** The base instruction formats. `funct7` and immediates are cut to their fields. */
export function encodeR(opcode: number, funct3: number, funct7: number, rd: number, rs1: number, rs2: number): number {
  return opcode | (rd << 7) | (funct3 << 12) | (rs1 << 15) | (rs2 << 20) | (funct7 << 25);
}

export function encodeI(opcode: number, funct3: number, rd: number, rs1: number, immediate: number): number {
  return opcode | (rd << 7) | (funct3 << 12) | (rs1 << 15) | (immediate << 20);
}

export function encodeS(funct3: number, rs1: number, rs2: number, offset: number): number {
  return encodeR(Opcode.store, funct3, offset >> 5, offset & 31, rs1, rs2);
}

export function encodeB(funct3: number, rs1: number, rs2: number, offset: number): number {
  const high = ((offset >> 6) & 0x40) | ((offset >> 5) & 0x3f);
  return encodeR(Opcode.branch, funct3, high, (offset & 0x1e) | ((offset >> 11) & 1), rs1, rs2);
}

export function encodeJ(rd: number, offset: number): number {
  const scattered =
    ((offset & 0x10_0000) << 11) | ((offset & 0x7fe) << 20) | ((offset & 0x800) << 9) | (offset & 0xf_f000);
  return Opcode.jal | (rd << 7) | scattered;
}
