import { Call, ENTRY_MAPS_AT, PAGE_BITS, PAGE_MASK, PAGE_SLOTS_AT, TLB_FETCH_AT } from '../core/layout.js';
import type { Operand } from '../isa/operations.js';
import { INTERPRET, PAGE_SIGNATURE } from './frame.js';
import { Code, encodeModule, Op } from './wasm.js';

/** Takes the host addresses of the hart and of its TLB for data. All else goes through `Call`. */
export type Dispatcher = (hart: number, dataTlb: number) => void;

const enum Local {
  Hart,
  DataTlb,
  Slot,
  Entry,
}

/** Keeps the host's stack small, whatever the guest's does. */
const MAX_DEPTH = 200;

/** Pushes the number of the entry point for a pc, or 0, and leaves the slot of its translation in `slotLocal`. */
export function emitEntryLookup(code: Code, pc: Operand | number, slotLocal: number): void {
  const known = typeof pc === 'number';
  code.loadAt(Call.FetchTlb);
  if (!known) {
    pc();
    code.with(Op.shrU, PAGE_BITS).with(Op.shl, 1).op(Op.add);
  }
  code.memory(Op.load16U, TLB_FETCH_AT + (known ? (pc >>> PAGE_BITS) * 2 : 0));
  code.with(Op.shl, 1).memory(Op.load16U, PAGE_SLOTS_AT).tee(slotLocal).with(Op.shl, PAGE_BITS);
  if (!known) {
    pc();
    code.with(Op.and, PAGE_MASK).op(Op.or);
  }
  code.memory(Op.load16U, ENTRY_MAPS_AT + (known ? pc & PAGE_MASK : 0));
}

/** The outermost frame of translated code. It goes on wherever a guest returns to a caller that has no host frame. */
export function compileDispatcher(): WebAssembly.Module {
  const code = new Code().begin(Op.block, 'done').begin(Op.loop, 'next');

  emitEntryLookup(code, () => code.loadAt(Call.Pc), Local.Slot);
  code.tee(Local.Entry).op(Op.eqz).branch('done', Op.brIf);
  code
    .get(Local.Entry)
    .get(Local.Hart)
    .get(Local.DataTlb)
    .constant(MAX_DEPTH)
    .get(Local.Slot)
    .indexed(Op.callIndirect, 1)
    .op(0);
  code.loadAt(Call.Pc).with(Op.and, INTERPRET).op(Op.eqz).branch('next', Op.brIf).end().end();
  return new WebAssembly.Module(encodeModule({ signatures: [[Local.Slot, 0], PAGE_SIGNATURE], locals: 2 }, code));
}
