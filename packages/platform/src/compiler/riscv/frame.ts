// The stack frame. From `sp` upwards: outgoing arguments, saved registers, then slots, the smallest first.
import { alignUp } from '../../support/numbers.js';
import { type Slot, WORD_BYTES } from '../ir/ir.js';
import {
  CALLEE_SAVED,
  fitsSigned,
  highPart,
  INCOMING,
  instruction,
  loadImmediate,
  lowPart,
  Register,
} from './instruction.js';
import type { Instruction, MachineFunction } from './instruction.js';

export const STACK_ALIGNMENT = 16;
const { ra, sp, t6 } = Register;

function adjustStack(bytes: number): Instruction[] {
  if (bytes === 0) return [];
  return fitsSigned(bytes, 12)
    ? [instruction('addi', sp, sp, 0, bytes)]
    : [...loadImmediate(t6, bytes), instruction('add', sp, sp, t6)];
}

export class Frame {
  private readonly size: number;
  private readonly saved: [register: number, offset: number][];
  private readonly offsets = new Map<Slot, number>();

  constructor({ blocks, outgoingBytes }: MachineFunction) {
    const written = new Set<number>();
    const slots = new Set<Slot>();
    for (const { code } of blocks) {
      // Nothing needs saving for a way that ends in a call that does not return.
      const returns = code.at(-1)?.op !== 'unimp';
      for (const { rd, slot } of code) {
        if (returns) written.add(rd);
        if (slot && slot !== INCOMING) slots.add(slot);
      }
    }
    const saved = [ra, ...CALLEE_SAVED].filter((register) => written.has(register));
    this.saved = saved.map((register, index) => [register, outgoingBytes + index * WORD_BYTES]);
    let offset = outgoingBytes + saved.length * WORD_BYTES;
    for (const slot of [...slots].sort((a, b) => a.size - b.size)) {
      offset = alignUp(offset, slot.alignment);
      this.offsets.set(slot, offset);
      offset += slot.size;
    }
    this.size = alignUp(offset, STACK_ALIGNMENT);
    this.offsets.set(INCOMING, this.size);
  }

  prologue(): Instruction[] {
    return [...adjustStack(-this.size), ...this.saved.map(([register, at]) => instruction('sw', 0, sp, register, at))];
  }

  epilogue(): Instruction[] {
    return [...this.saved.map(([register, at]) => instruction('lw', register, sp, 0, at)), ...adjustStack(this.size)];
  }

  /** The instruction with its slot's offset filled in. */
  resolve(item: Instruction, slot: Slot): Instruction[] {
    const imm = item.imm + (this.offsets.get(slot) ?? 0);
    if (fitsSigned(imm, 12)) return [{ ...item, imm }];
    const far = { ...item, rs1: t6, imm: lowPart(imm) };
    return [instruction('lui', t6, 0, 0, highPart(imm)), instruction('add', t6, t6, sp), far];
  }
}
