import { BUDGET_AT, ENTRY_MAPS_AT, PAGE_BITS, PAGE_MASK, PAGE_SLOTS_AT, TLB_FETCH_AT } from '../core/layout.js';
import { INTERPRET, PARAMETERS } from './frame.js';
import { Code, encodeModule, Op } from './wasm.js';

/** Takes host addresses of the hart and its TLBs. Returns the next pc, and leaves the budget at `BUDGET_AT`. */
export type Dispatcher = (pc: number, hart: number, dataTlb: number, fetchTlb: number, budget: number) => number;

const enum Local {
  Pc,
  Hart,
  DataTlb,
  FetchTlb,
  Budget,
  Slot,
  Entry,
}
const PAGE_SIGNATURE = 1;

/**
 * Chains translated pages without returning to JavaScript. It alone imports the table: V8 copies a table into every
 * instance that imports it, which would make the cost of a translation grow with their number.
 */
export function createDispatcher(memory: WebAssembly.Memory, table: WebAssembly.Table): Dispatcher {
  const code = new Code().begin(Op.block, 'done').begin(Op.loop, 'next');
  code
    .get(Local.Pc)
    .with(Op.shrU, PAGE_BITS)
    .with(Op.shl, 1)
    .get(Local.FetchTlb)
    .op(Op.add)
    .memory(Op.load16U, TLB_FETCH_AT);
  code.with(Op.shl, 1).memory(Op.load16U, PAGE_SLOTS_AT).tee(Local.Slot);
  code.with(Op.shl, PAGE_BITS).get(Local.Pc).with(Op.and, PAGE_MASK).op(Op.or).memory(Op.load16U, ENTRY_MAPS_AT);
  code.tee(Local.Entry).op(Op.eqz).branch('done', Op.brIf);
  code.get(Local.Entry).get(Local.Hart).get(Local.DataTlb).get(Local.Budget).get(Local.Slot);
  code.indexed(Op.callIndirect, PAGE_SIGNATURE).op(0).set(Local.Budget);
  code.tee(Local.Pc).with(Op.and, INTERPRET).op(Op.eqz).branch('next', Op.brIf);
  code.end().end().constant(0).get(Local.Budget).memory(Op.store, BUDGET_AT).get(Local.Pc);
  const bytes = encodeModule(
    {
      signatures: [
        [Local.Slot, 1],
        [PARAMETERS, 2],
      ],
      locals: 2,
      importsTable: true,
    },
    code,
  );
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory, table } }).exports.run as Dispatcher;
}
