import { Clock, LIMIT_AT, PAGE_BITS, PAGE_MASK, TLB_WRITE_AT, Word } from '../core/layout.js';
import type { Instruction } from '../isa/decode.js';
import { type InstructionSpec, Kind } from '../isa/instructions.js';
import { type Frame, Local } from './frame.js';
import type { Block, Placed } from './plan.js';
import { emitLineCheck, emitUndoEntry } from './speculation.js';
import { Op } from './wasm.js';

/** Loads, or stores, from one value of one register. They share a TLB lookup, which covers all their bytes. */
interface Group {
  readonly members: Placed[];
  start: number;
  end: number;
  pointer: number;
}

export type Groups = ReadonlyMap<Placed, Group>;

const SP = 2;
/** A group that straddles two pages is left to the interpreter, so it may only be as wide as the lookups it saves. */
const BYTES_PER_MEMBER = 16;
const STACK_SPAN_BYTES = 256;
/** A TLB entry is one less than the distance from the virtual to the host address. */
export const BIAS = 1;

export function groupAccesses({ items }: Block): Groups {
  const groups = new Map<Placed, Group>();
  const open = new Map<number, Group>();
  let pointer: number = Local.Pointers;
  for (const item of items) {
    const { kind, rd, rs1, immediate, spec } = item.instruction;
    if (kind === Kind.Load || kind === Kind.Store) {
      const key = rs1 * 2 + (kind === Kind.Store ? 1 : 0);
      const group = open.get(key);
      const start = Math.min(immediate, group?.start ?? immediate);
      const end = Math.max(immediate + spec.size, group?.end ?? immediate);
      const span = rs1 === SP ? STACK_SPAN_BYTES : (group?.members.length ?? 0) * BYTES_PER_MEMBER;
      if (group && end - start <= span && (group.pointer !== 0 || pointer < Local.Registers)) {
        Object.assign(group, { start, end, pointer: group.pointer || pointer++ });
        group.members.push(item);
        groups.set(group.members[0], group).set(item, group);
      } else open.set(key, { members: [item], start: immediate, end: immediate + spec.size, pointer: 0 });
    }
    open.delete(rd * 2);
    open.delete(rd * 2 + 1);
  }
  return groups;
}

/** Sets `pointer` to the host address less `BIAS`. It bails out on a miss, and where the bytes do not lie in one page. */
function lookUp(
  frame: Frame,
  register: number,
  offset: number,
  length: number,
  writing: boolean,
  pointer: number,
): void {
  const { code } = frame;
  frame.flush();
  frame.read(register)();
  if (offset !== 0) code.with(Op.add, offset);
  code.tee(Local.Address).with(Op.shrU, PAGE_BITS).with(Op.shl, 2).get(Local.Tlb).op(Op.add);
  code
    .memory(Op.load, writing ? TLB_WRITE_AT : 0)
    .tee(Local.First)
    .op(Op.eqz);
  frame.bailIf();
  if (length > 1) {
    if (length === 2 || length === 4) code.get(Local.Address).with(Op.and, length - 1);
    else
      code
        .get(Local.Address)
        .with(Op.and, PAGE_MASK)
        .with(Op.gtU, PAGE_MASK + 1 - length);
    frame.bailIf();
  }
  code.get(Local.Address).get(Local.First).op(Op.add).set(pointer);
  if (writing && frame.target.transactions) emitLineCheck(frame, pointer, BIAS, length);
}

/** The local that holds a base, and the offset from it to the host address. */
function address(frame: Frame, item: Placed, group: Group | undefined): [number, number] {
  const { kind, rs1, immediate, spec } = item.instruction;
  if (!group) {
    lookUp(frame, rs1, immediate, spec.size, kind === Kind.Store, Local.Address);
    return [Local.Address, BIAS];
  }
  if (group.members[0] === item) {
    lookUp(frame, rs1, group.start, group.end - group.start, kind === Kind.Store, group.pointer);
  }
  return [group.pointer, BIAS + immediate - group.start];
}

export function accessOpcode({ kind, size, signed }: InstructionSpec): number {
  if (kind === Kind.Store) return size === 4 ? Op.store : size === 2 ? Op.store16 : Op.store8;
  if (size === 4) return Op.load;
  return size === 1 ? (signed ? Op.load8S : Op.load8U) : signed ? Op.load16S : Op.load16U;
}

export function emitLoad(frame: Frame, item: Placed, groups: Groups): void {
  const [pointer, offset] = address(frame, item, groups.get(item));
  frame.code.get(pointer).memory(accessOpcode(item.instruction.spec), offset);
  frame.write(item.instruction.rd);
}

export function emitStore(frame: Frame, item: Placed, groups: Groups): void {
  const [pointer, offset] = address(frame, item, groups.get(item));
  if (frame.target.transactions) emitUndoEntry(frame, pointer, offset);
  frame.code.get(pointer);
  frame.read(item.instruction.rs2)();
  frame.code.memory(accessOpcode(item.instruction.spec), offset);
}

/** A page that another hart has reserved is closed to these stores, so they need not look at other harts. */
export function emitAtomic(frame: Frame, { kind, rd, rs1, rs2, operation }: Instruction): void {
  const { code } = frame;
  const operand = frame.read(rs2);
  const host = frame.local(Local.Address);
  lookUp(frame, rs1, 0, 4, kind !== Kind.LoadReserved, Local.Address);
  code.get(Local.Address).with(Op.add, BIAS).set(Local.Address);
  if (frame.target.transactions && kind !== Kind.LoadReserved) emitUndoEntry(frame, Local.Address, 0);
  if (kind === Kind.LoadReserved) {
    frame.storeWord(Word.Reservation, host);
    frame.storeWord(Clock.ReservedAt * 2, () => frame.pushCycle(LIMIT_AT), Op.storeF64);
    code.get(Local.Address).memory(Op.load, 0);
  } else if (kind === Kind.StoreConditional) {
    frame.loadWord(Word.Reservation).get(Local.Address).op(Op.ne).tee(Local.First).op(Op.eqz).begin(Op.if);
    host();
    operand();
    code.memory(Op.store, 0).end();
    frame.storeWord(Word.Reservation, frame.constant(0));
    frame.storeWord(Clock.ReservedAt * 2, () => code.constantF64(0), Op.storeF64);
    code.get(Local.First);
  } else {
    code.get(Local.Address).memory(Op.load, 0).set(Local.First).get(Local.Address);
    operation.emit(code, frame.local(Local.First), operand);
    code.memory(Op.store, 0).get(Local.First);
  }
  frame.write(rd);
}
