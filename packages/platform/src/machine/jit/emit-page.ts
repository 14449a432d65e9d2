import { PAGE_BYTES, PAGE_MASK } from '../core/layout.js';
import type { Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import { emitCsr, isInlineCsr } from './emit-csr.js';
import { emitAtomic, emitLoad, emitStore, groupAccesses, type Groups } from './emit-memory.js';
import { Frame, INTERPRET, Local, PARAMETERS, type Target } from './frame.js';
import { type Block, fallsThrough, inputsOf, type Placed, type Unit } from './plan.js';
import { isInlineTransactionCsr } from './speculation.js';
import { encodeModule, Op } from './wasm.js';

const DISPATCH = 'dispatch';
const INDIRECT = 'indirect';
const MISSING = 'missing';
const LOOP = 'loop';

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
    code.begin(Op.block, MISSING).begin(Op.loop, DISPATCH).begin(Op.block, INDIRECT);
    for (const offset of offsets.toReversed()) code.begin(Op.block, offset);
    code.get(Local.Entry).branchTable([MISSING, ...offsets], MISSING);
    this.units.forEach((unit, index) => {
      code.end();
      this.emitUnit(unit, offsets[index + 1]);
    });
    code.end();
    code
      .get(Local.Target)
      .with(Op.xor, target.address)
      .tee(Local.Address)
      .with(Op.gtU, PAGE_MASK)
      .branch(MISSING, Op.brIf);
    code.get(Local.Address).memory(Op.load16U, target.entryMapAt).set(Local.Entry).branch(DISPATCH);
    code.end().end().get(Local.Target).get(Local.Budget);
    return encodeModule({ signatures: [[PARAMETERS, 2]], locals: Local.End - PARAMETERS, importsTable: false }, code);
  }

  private emitUnit({ blocks, isLoop }: Unit, following: number | undefined): void {
    const { frame } = this;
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
        if (kind === Kind.Jalr) code.branch(INDIRECT);
        else if (item.offset + immediate !== following) this.jump(item.offset + immediate);
    }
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
    else {
      const untranslated = offset >= 0 && offset < PAGE_BYTES;
      code
        .constant((target.address + offset) | (untranslated ? INTERPRET : 0))
        .get(Local.Budget)
        .op(Op.return);
    }
  }
}

export function emitPage(units: readonly Unit[], target: Target): Uint8Array<ArrayBuffer> {
  return new PageEmitter(units, target).emit();
}
