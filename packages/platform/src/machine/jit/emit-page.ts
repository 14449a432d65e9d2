import { Call, PAGE_BYTES, PAGE_MASK } from '../core/layout.js';
import type { Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import type { Operand } from '../isa/operations.js';
import { emitEntryLookup } from './dispatcher.js';
import { emitCsr, isInlineCsr } from './emit-csr.js';
import { emitAtomic, emitLoad, emitStore, groupAccesses, type Groups } from './emit-memory.js';
import { Frame, Local, PAGE_SIGNATURE, type Target } from './frame.js';
import { type Block, fallsThrough, inputsOf, type Placed, type Unit } from './plan.js';
import { isInlineTransactionCsr } from './speculation.js';
import { encodeModule, Op } from './wasm.js';

const DISPATCH = 'dispatch';
/** These three go on at `Call.Pc`: in this page, in another, and in whoever called this function. */
const NEAR = 'near';
const FAR = 'far';
const LEAVE = 'leave';
const LOOP = 'loop';
/** `ra` and `t0`, which the calling convention uses for return addresses. */
const LINK_REGISTERS = [1, 5];

/** What is left changes mode or traps, or is `j .`, which the interpreter recognises as endless. */
export function isTranslatable(instruction: Instruction, hasTransactions: boolean): boolean {
  const { kind } = instruction;
  if (kind === Kind.Csr || kind === Kind.CsrImmediate)
    return isInlineCsr(instruction) || (hasTransactions && isInlineTransactionCsr(instruction));
  return kind < Kind.Csr && !(kind === Kind.Jal && instruction.immediate === 0);
}

/**
 * One function for a page. Forward jumps leave nested blocks, innermost loops are wasm loops that keep their registers
 * in locals, and all other jumps within the page go through one `br_table`, in which unit n is entry n + 1.
 *
 * A call to another page is a host call, so that the host's branch predictor sees calls and returns as such. The caller
 * goes on if control comes back where it expects, and otherwise returns in its turn.
 */
class PageEmitter {
  private readonly frame: Frame;
  private readonly entries: ReadonlyMap<number, number>;
  private loopHeader: number | undefined;

  constructor(
    private readonly units: readonly Unit[],
    target: Target,
  ) {
    this.frame = new Frame(target);
    this.entries = new Map(units.map((unit, index) => [unit.blocks[0].offset, index + 1]));
  }

  emit(): Uint8Array<ArrayBuffer> {
    const { code, target } = this.frame;
    const offsets = [...this.entries.keys()];
    code.begin(Op.block, LEAVE).begin(Op.block, FAR).begin(Op.loop, DISPATCH).begin(Op.block, NEAR);
    for (const offset of offsets.toReversed()) code.begin(Op.block, offset);
    code.get(Local.Entry).branchTable([LEAVE, ...offsets], LEAVE);
    this.units.forEach((unit, index) => {
      code.end();
      this.emitUnit(unit, offsets[index + 1]);
    });
    code.end().loadAt(Call.Pc).with(Op.and, PAGE_MASK).memory(Op.load16U, target.entryMapAt);
    code.set(Local.Entry).branch(DISPATCH).end().end();
    this.callPage(() => code.loadAt(Call.Pc), Op.returnCallIndirect);
    code.end();
    return encodeModule({ signatures: [PAGE_SIGNATURE], locals: Local.End - Local.Budget }, code);
  }

  private emitUnit({ blocks, isLoop }: Unit, following: number | undefined): void {
    const { frame } = this;
    frame.code.loadAt(Call.Budget).set(Local.Budget);
    if (!isLoop) return this.emitBlock(blocks[0], 0, following);
    const inputs = blocks.reduce((all, block) => all | inputsOf(block), 0);
    frame.startBlock(blocks[0].offset, 0);
    for (let register = 1; register < 32; register++) if (inputs & (1 << register)) frame.read(register);
    this.loopHeader = blocks[0].offset;
    frame.code.begin(Op.loop, LOOP);
    for (const block of blocks.slice(1).reverse()) frame.code.begin(Op.block, block.offset);
    blocks.forEach((block, index) => {
      this.emitBlock(block, inputs, blocks[index + 1]?.offset ?? following);
      frame.code.end();
    });
    this.loopHeader = undefined;
  }

  private emitBlock(block: Block, cachedRegisters: number, following: number | undefined): void {
    const { frame } = this;
    const groups = groupAccesses(block);
    frame.startBlock(block.offset, cachedRegisters);
    frame.code.get(Local.Budget).with(Op.ltS, block.items.length);
    frame.bailIf();
    for (const item of block.items) {
      frame.offset = item.offset;
      this.emitInstruction(item, groups, following);
      frame.uncharged++;
    }
    const last = block.items[block.items.length - 1];
    if (!fallsThrough(last)) return;
    frame.settle(frame.uncharged);
    if (last.offset + last.instruction.length !== following) this.jump(last.offset + last.instruction.length);
  }

  private emitInstruction(item: Placed, groups: Groups, following: number | undefined): void {
    const { frame } = this;
    const { code } = frame;
    const { instruction } = item;
    const { kind, rd, rs1, rs2, immediate, operation, length } = instruction;
    switch (kind) {
      case Kind.Register:
      case Kind.Immediate:
        operation.emit(code, frame.read(rs1), kind === Kind.Register ? frame.read(rs2) : frame.constant(immediate));
        return frame.write(rd);
      case Kind.Lui:
      case Kind.Auipc:
        code.constant(immediate + (kind === Kind.Auipc ? frame.pc : 0));
        return frame.write(rd);
      case Kind.Load:
        return emitLoad(frame, item, groups);
      case Kind.Store:
        return emitStore(frame, item, groups);
      case Kind.LoadReserved:
      case Kind.StoreConditional:
      case Kind.Atomic:
        return emitAtomic(frame, instruction);
      case Kind.Csr:
      case Kind.CsrImmediate:
        return emitCsr(frame, instruction);
      case Kind.Branch:
        frame.settle(frame.uncharged + 1);
        operation.emit(code, frame.read(rs1), frame.read(rs2));
        return this.jumpIf(item.offset + immediate);
      case Kind.Jal:
      case Kind.Jalr:
        if (kind === Kind.Jalr) {
          frame.read(rs1)();
          code.with(Op.add, immediate).with(Op.and, ~1).set(Local.Target);
        }
        code.constant(frame.pc + length);
        frame.write(rd);
        frame.settle(frame.uncharged + 1);
        return this.transfer(item, following);
    }
  }

  private transfer({ offset, instruction }: Placed, following: number | undefined): void {
    const { frame } = this;
    const { code, target } = frame;
    const { kind, rd, rs1, immediate, length } = instruction;
    const calls = LINK_REGISTERS.includes(rd);
    if (kind === Kind.Jalr) {
      code.storeAt(Call.Pc, frame.local(Local.Target));
      code.get(Local.Target).with(Op.xor, target.address).with(Op.ltU, PAGE_BYTES).branch(NEAR, Op.brIf);
      if (calls) this.call(frame.local(Local.Target), offset + length, following);
      else code.branch(LINK_REGISTERS.includes(rs1) ? LEAVE : FAR);
    } else if (calls && !isInPage(offset + immediate)) {
      code.storeAt(Call.Pc, frame.constant(frame.pc + immediate));
      this.call(frame.pc + immediate, offset + length, following);
    } else if (offset + immediate !== following) this.jump(offset + immediate);
  }

  private call(pc: Operand | number, returnOffset: number, following: number | undefined): void {
    const { code, target } = this.frame;
    code.get(Local.Depth).op(Op.eqz).branch(LEAVE, Op.brIf);
    this.callPage(pc, Op.callIndirect);
    code
      .loadAt(Call.Pc)
      .with(Op.ne, target.address + returnOffset)
      .branch(LEAVE, Op.brIf);
    if (returnOffset !== following) this.jump(returnOffset);
  }

  /** Leaves instead where the pc, which `Call.Pc` holds too, has no translation. */
  private callPage(pc: Operand | number, opcode: number): void {
    const { code, target } = this.frame;
    emitEntryLookup(code, pc, Local.First);
    code.tee(Local.Second).op(Op.eqz).branch(LEAVE, Op.brIf).get(Local.Second);
    if (target.singleHart) code.constant(0);
    else code.get(Local.Hart);
    code.get(Local.Tlb).get(Local.Depth);
    if (opcode === Op.callIndirect) code.with(Op.sub, 1);
    code.get(Local.First).indexed(opcode, 0).op(0);
  }

  private jumpIf(offset: number): void {
    const { code } = this.frame;
    if (offset === this.loopHeader) code.branch(LOOP, Op.brIf);
    else if (code.isOpen(offset)) code.branch(offset, Op.brIf);
    else {
      code.begin(Op.if);
      this.jump(offset);
      code.end();
    }
  }

  private jump(offset: number): void {
    const { code, target } = this.frame;
    const entry = this.entries.get(offset);
    if (offset === this.loopHeader) code.branch(LOOP);
    else if (code.isOpen(offset)) code.branch(offset);
    else if (entry !== undefined) code.constant(entry).set(Local.Entry).branch(DISPATCH);
    else if (isInPage(offset)) this.frame.bail(target.address + offset, 0);
    else code.storeAt(Call.Pc, this.frame.constant(target.address + offset)).branch(FAR);
  }
}

function isInPage(offset: number): boolean {
  return offset >= 0 && offset < PAGE_BYTES;
}

export function emitPage(units: readonly Unit[], target: Target): Uint8Array<ArrayBuffer> {
  return new PageEmitter(units, target).emit();
}
