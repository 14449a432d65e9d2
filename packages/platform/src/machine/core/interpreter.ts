import type { Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import type { Core } from './core.js';
import { type Hart, Spin } from './hart.js';
import { Clock, PAGE_BITS, Word } from './layout.js';
import { executeCsr, executeSystem } from './system-instructions.js';

/** The reference for what one instruction does. The caller advances the hart's clock. */
export function interpret(core: Core, hart: Hart, instruction: Instruction): void {
  const { words } = hart;
  const { immediate } = instruction;
  const pc = words[Word.Pc];
  const first = words[instruction.rs1];
  let next = (pc + instruction.length) | 0;
  let result = 0;
  switch (instruction.kind) {
    case Kind.Register:
      result = instruction.operation.evaluate(first, words[instruction.rs2]);
      break;
    case Kind.Immediate:
      result = instruction.operation.evaluate(first, immediate);
      break;
    case Kind.Lui:
      result = immediate;
      break;
    case Kind.Auipc:
      result = (pc + immediate) | 0;
      break;
    case Kind.Load: {
      const { size, signed } = instruction.spec;
      const unused = signed ? 32 - size * 8 : 0;
      result = (core.access.load(hart, (first + immediate) | 0, size) << unused) >> unused;
      break;
    }
    case Kind.Store:
      core.access.store(hart, (first + immediate) | 0, instruction.spec.size, words[instruction.rs2]);
      break;
    case Kind.Branch:
      if (instruction.operation.evaluate(first, words[instruction.rs2]) !== 0) next = (pc + immediate) | 0;
      break;
    case Kind.Jal:
      result = next;
      next = (pc + immediate) | 0;
      if (immediate === 0) {
        hart.spin = Spin.Jump;
        core.attention = true;
      }
      break;
    case Kind.Jalr:
      result = next;
      next = (first + immediate) & ~1;
      hart.arrived = true;
      break;
    case Kind.Fence:
      break;
    case Kind.LoadReserved:
      result = core.access.loadReserved(hart, first);
      break;
    case Kind.StoreConditional:
      result = core.access.storeConditional(hart, first, words[instruction.rs2]);
      break;
    case Kind.Atomic:
      result = core.access.atomic(hart, first, instruction.operation, words[instruction.rs2]);
      break;
    case Kind.Csr:
    case Kind.CsrImmediate:
      result = executeCsr(core, hart, instruction);
      break;
    default:
      next = executeSystem(core, hart, instruction) | 0;
  }
  if (hart.trapped) return;
  if (instruction.rd !== 0) words[instruction.rd] = result;
  if ((next ^ pc) >>> PAGE_BITS !== 0 && instruction.kind < Kind.Mret) hart.arrived = true;
  words[Word.Pc] = next;
  hart.clocks[Clock.Retired]++;
}
