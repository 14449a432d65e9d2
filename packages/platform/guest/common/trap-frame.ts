import { copyWords, zeroWords } from './memory';

/** Places in a trap frame. That of the zero register holds `pc`. */
export const enum Reg {
  Pc = 0,
  Ra = 1,
  Sp = 2,
  Gp = 3,
  Tp = 4,
  T0 = 5,
  A0 = 10,
  A1,
  A2,
  A3,
  A4,
  A5,
  A6,
  A7,
}

const REGISTERS = 32;
export const ECALL_BYTES = 4;

/** The registers of interrupted code. */
export class TrapFrame {
  /** @raw */
  readonly registers = array<u32>(REGISTERS);

  copyFrom(other: TrapFrame): void {
    copyWords(addressOf(this.registers), addressOf(other.registers), REGISTERS * 4);
  }

  clear(): void {
    zeroWords(addressOf(this.registers), REGISTERS * 4);
  }
}

/** For trap entries: stores all but `pc`, `tp` and `t0` in the registers at `tp`, and goes on at `t0`. */
export function saveRegisters(): never {
  return asm`
    sw ra, 4(tp)
    sw sp, 8(tp)
    sw gp, 12(tp)
    sw t1, 24(tp)
    sw t2, 28(tp)
    sw s0, 32(tp)
    sw s1, 36(tp)
    sw a0, 40(tp)
    sw a1, 44(tp)
    sw a2, 48(tp)
    sw a3, 52(tp)
    sw a4, 56(tp)
    sw a5, 60(tp)
    sw a6, 64(tp)
    sw a7, 68(tp)
    sw s2, 72(tp)
    sw s3, 76(tp)
    sw s4, 80(tp)
    sw s5, 84(tp)
    sw s6, 88(tp)
    sw s7, 92(tp)
    sw s8, 96(tp)
    sw s9, 100(tp)
    sw s10, 104(tp)
    sw s11, 108(tp)
    sw t3, 112(tp)
    sw t4, 116(tp)
    sw t5, 120(tp)
    sw t6, 124(tp)
    jr t0
  `;
}

/** For trap exits: loads all but `pc`, `tp` and `t0` from the registers at `tp`, and goes on at `t0`. */
export function restoreRegisters(): never {
  return asm`
    lw ra, 4(tp)
    lw sp, 8(tp)
    lw gp, 12(tp)
    lw t1, 24(tp)
    lw t2, 28(tp)
    lw s0, 32(tp)
    lw s1, 36(tp)
    lw a0, 40(tp)
    lw a1, 44(tp)
    lw a2, 48(tp)
    lw a3, 52(tp)
    lw a4, 56(tp)
    lw a5, 60(tp)
    lw a6, 64(tp)
    lw a7, 68(tp)
    lw s2, 72(tp)
    lw s3, 76(tp)
    lw s4, 80(tp)
    lw s5, 84(tp)
    lw s6, 88(tp)
    lw s7, 92(tp)
    lw s8, 96(tp)
    lw s9, 100(tp)
    lw s10, 104(tp)
    lw s11, 108(tp)
    lw t3, 112(tp)
    lw t4, 116(tp)
    lw t5, 120(tp)
    lw t6, 124(tp)
    jr t0
  `;
}
