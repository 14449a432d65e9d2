import { Call, ENTRY_MAPS_AT, PAGE_BITS, PAGE_MASK, PAGE_SLOTS_AT, Speculation, TLB_FETCH_AT } from '../core/layout.js';
import type { Operand } from '../isa/operations.js';
import { INTERPRET, PAGE_SIGNATURE } from './frame.js';
import { emitStep, Local, RECORD_SHIFT } from './stepper.js';
import { Code, encodeModule, Op } from './wasm.js';

/** Takes the host addresses of the hart and of its TLB for data. All else goes through `Call`. */
export type Dispatcher = (hart: number, dataTlb: number) => void;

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

/**
 * The outermost frame of translated code. It goes on wherever a guest returns to a caller that has no host frame, and
 * steps where no entry point serves. After a jump to such a place it returns, so that the profile learns of it.
 */
export function compileDispatcher(hasTransactions: boolean): WebAssembly.Module {
  const code = new Code();
  const pc = (): Code => code.get(Local.Pc);

  code.loadAt(Call.Pc).set(Local.Pc).begin(Op.block, 'done').begin(Op.block, 'interpret').begin(Op.loop, 'next');
  emitEntryLookup(code, pc, Local.Slot);
  code.tee(Local.Entry).begin(Op.if);
  code
    .get(Local.Entry)
    .get(Local.Hart)
    .get(Local.DataTlb)
    .constant(MAX_DEPTH)
    .get(Local.Slot)
    .indexed(Op.callIndirect, 1)
    .op(0);
  code
    .constant(1)
    .set(Local.Jumped)
    .loadAt(Call.Pc)
    .tee(Local.Pc)
    .with(Op.and, INTERPRET)
    .op(Op.eqz)
    .branch('next', Op.brIf);
  code.storeAt(Call.Budget, () => code.loadAt(Call.Budget).loadAt(Call.Uncharged).op(Op.sub));
  code.storeAt(Call.Uncharged, () => code.constant(0));
  pc().with(Op.and, ~INTERPRET).set(Local.Pc);
  // The bail-out may have come from any page that was called.
  emitEntryLookup(code, pc, Local.Slot);
  code.op(Op.drop).op(Op.else).get(Local.Jumped).branch('done', Op.brIf).end();

  code.loadAt(Call.Budget).op(Op.eqz).branch('interpret', Op.brIf);
  if (hasTransactions) code.loadAt(Speculation.Depth).branch('interpret', Op.brIf);
  code.get(Local.Slot).with(Op.shl, PAGE_BITS);
  pc().with(Op.and, PAGE_MASK).op(Op.or).with(Op.shl, RECORD_SHIFT).set(Local.Record);
  emitStep(code, 'interpret', hasTransactions);
  code.branch('next').end().end();
  pc().with(Op.or, INTERPRET).set(Local.Pc).end().storeAt(Call.Pc, pc);
  return new WebAssembly.Module(
    encodeModule({ signatures: [[Local.Slot, 0], PAGE_SIGNATURE], locals: Local.End - Local.Slot }, code),
  );
}
