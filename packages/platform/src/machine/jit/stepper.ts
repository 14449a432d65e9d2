import { Call, LINE_BITS, LINE_GUARDS_AT, PAGE_BITS, PAGE_BYTES, STEPS_AT, TLB_WRITE_AT } from '../core/layout.js';
import type { Instruction } from '../isa/decode.js';
import { INSTRUCTIONS, type InstructionSpec, Kind } from '../isa/instructions.js';
import { accessOpcode, BIAS } from './emit-memory.js';
import type { Placed } from './plan.js';
import { type Code, Op } from './wasm.js';

/**
 * A turn seldom ends or starts at the edge of a block. The dispatcher runs those few instructions one at a time, from
 * decoded records that lie beside each translation, several times faster than the interpreter would.
 */

/** The dispatcher's locals. The first two are its parameters. */
export const enum Local {
  Hart,
  DataTlb,
  Slot,
  Entry,
  Pc,
  Jumped,
  Next,
  Record,
  First,
  Second,
  Immediate,
  Address,
  End,
}

/** A record's bytes. Registers are offsets in the hart. Operation 0 is left to the interpreter. */
const enum Field {
  Operation = 0,
  Rd = 1,
  Rs1 = 2,
  Rs2 = 3,
  Immediate = 4,
}
/** In the operation's byte. */
const COMPRESSED = 0x80;
/** Records are 8 bytes for each halfword. */
export const RECORD_SHIFT = 2;
const STEPS = INSTRUCTIONS.filter(({ kind }) => kind <= Kind.Jalr);

export function isSteppable(instruction: Instruction): boolean {
  return instruction.kind <= Kind.Jalr;
}

export function writeRecords(view: DataView, slot: number, items: readonly Placed[]): void {
  const start = STEPS_AT + ((slot * PAGE_BYTES) << RECORD_SHIFT);
  new Uint8Array(view.buffer, start, PAGE_BYTES << RECORD_SHIFT).fill(0);
  for (const { offset, instruction } of items) {
    const { spec, length, rd, rs1, rs2, immediate } = instruction;
    const at = start + (offset << RECORD_SHIFT);
    view.setUint8(at + Field.Operation, (STEPS.indexOf(spec) + 1) | (length === 2 ? COMPRESSED : 0));
    view.setUint8(at + Field.Rd, rd * 4);
    view.setUint8(at + Field.Rs1, rs1 * 4);
    view.setUint8(at + Field.Rs2, rs2 * 4);
    view.setInt32(at + Field.Immediate, immediate, true);
  }
}

function field(code: Code, offset: Field): Code {
  return code.get(Local.Record).memory(offset === Field.Immediate ? Op.load : Op.load8U, STEPS_AT + offset);
}

function emitAccess(code: Code, spec: InstructionSpec, giveUp: string, hasTransactions: boolean): void {
  const writing = spec.kind === Kind.Store;
  code
    .get(Local.First)
    .get(Local.Immediate)
    .op(Op.add)
    .tee(Local.Address)
    .with(Op.and, spec.size - 1)
    .branch(giveUp, Op.brIf);
  code.get(Local.Address).with(Op.shrU, PAGE_BITS).with(Op.shl, 2).get(Local.DataTlb).op(Op.add);
  code
    .memory(Op.load, writing ? TLB_WRITE_AT : 0)
    .tee(Local.First)
    .op(Op.eqz)
    .branch(giveUp, Op.brIf);
  code.get(Local.Address).get(Local.First).op(Op.add).with(Op.add, BIAS).set(Local.Address);
  if (writing && hasTransactions)
    code.get(Local.Address).with(Op.shrU, LINE_BITS).memory(Op.load8U, LINE_GUARDS_AT).branch(giveUp, Op.brIf);
  code.get(Local.Address);
  if (writing) code.get(Local.Second);
  code.memory(accessOpcode(spec), 0);
  if (!writing) code.set(Local.First);
}

/** Leaves the value for rd in `Local.First`, and may change `Local.Next`. */
function emitOperation(code: Code, spec: InstructionSpec): void {
  const [first, second, immediate] = [Local.First, Local.Second, Local.Immediate].map((local) => () => code.get(local));
  const relative = (): Code => code.get(Local.Pc).get(Local.Immediate).op(Op.add);
  switch (spec.kind) {
    case Kind.Branch:
      relative().get(Local.Next);
      spec.operation.emit(code, first, second);
      code.op(Op.select).set(Local.Next);
      return;
    case Kind.Jal:
    case Kind.Jalr:
      code.get(Local.Next);
      if (spec.kind === Kind.Jal) relative();
      else first().get(Local.Immediate).op(Op.add).with(Op.and, ~1);
      code
        .set(Local.Next)
        .constant(spec.kind === Kind.Jalr ? 1 : 0)
        .set(Local.Jumped);
      break;
    case Kind.Lui:
      immediate();
      break;
    case Kind.Auipc:
      relative();
      break;
    default:
      spec.operation.emit(code, first, spec.kind === Kind.Register ? second : immediate);
  }
  code.set(Local.First);
}

/**
 * Runs the instruction at `Local.Pc`, whose record is at `Local.Record`, and takes it from the budget. `Local.Jumped` is
 * then 1 if it was an indirect jump. If the instruction needs the interpreter, it does nothing and branches to `giveUp`.
 */
export function emitStep(code: Code, giveUp: string, hasTransactions: boolean): void {
  field(code, Field.Rs1).get(Local.Hart).op(Op.add).memory(Op.load, 0).set(Local.First);
  field(code, Field.Rs2).get(Local.Hart).op(Op.add).memory(Op.load, 0).set(Local.Second);
  field(code, Field.Immediate).set(Local.Immediate).constant(0).set(Local.Jumped).get(Local.Pc).constant(2).constant(4);
  field(code, Field.Operation).with(Op.and, COMPRESSED).op(Op.select).op(Op.add).set(Local.Next);
  code.begin(Op.block, 'retire');
  for (const { name } of STEPS.toReversed()) code.begin(Op.block, name);
  field(code, Field.Operation)
    .with(Op.and, ~COMPRESSED)
    .branchTable([giveUp, ...STEPS.map(({ name }) => name)], giveUp);
  for (const spec of STEPS) {
    code.end();
    if (spec.kind === Kind.Load || spec.kind === Kind.Store) emitAccess(code, spec, giveUp, hasTransactions);
    else emitOperation(code, spec);
    code.branch('retire');
  }
  code.end();
  // Where there is no result, rd is x0.
  field(code, Field.Rd).get(Local.Hart).op(Op.add).get(Local.First).memory(Op.store, 0);
  code.get(Local.Hart).constant(0).memory(Op.store, 0).get(Local.Next).set(Local.Pc);
  code.storeAt(Call.Budget, () => code.loadAt(Call.Budget).with(Op.sub, 1));
}
