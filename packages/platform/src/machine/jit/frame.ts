import { Call, HARTS_AT, Word } from '../core/layout.js';
import type { Capacity } from '../core/transactions.js';
import type { Operand } from '../isa/operations.js';
import { Code, Op, type Signature } from './wasm.js';

/** A translated function takes the first four. */
export const enum Local {
  Entry,
  Hart,
  Tlb,
  /** Guest calls that may still nest as host calls. */
  Depth,
  Budget,
  Address,
  First,
  Second,
  Target,
  /** Host addresses that several accesses share. */
  Pointers,
  Registers = 20,
  End = 52,
}
export const PAGE_SIGNATURE: Signature = [Local.Budget, 0];

/** Set in `Call.Pc`: the interpreter must do the instruction there. */
export const INTERPRET = 1;

export interface Target {
  /** The page's virtual address. */
  readonly address: number;
  readonly entryMapAt: number;
  /** With one hart its state lies at a fixed address, which frees a host register. */
  readonly singleHart: boolean;
  readonly cyclesPerTick: number;
  /** Absent on a machine without transactional memory, whose code then pays nothing for it. */
  readonly transactions: Capacity | undefined;
}

/**
 * What is known while a block is emitted. Guest registers are cached in locals and written back before anything that
 * may leave the block, so every exit is a bare return. Nothing else is passed to an exit in a local
 * either: V8 moves exits to the end of the function, and its register allocator is quadratic in values that live so far.
 */
export class Frame {
  readonly code = new Code();
  /** The offset of the instruction being emitted. */
  offset = 0;
  /** Instructions before it that have not been taken from the budget yet. */
  uncharged = 0;
  /** The privilege that the block has already checked for. */
  privilege = 0;
  private cached = 0;
  private dirty = 0;

  constructor(readonly target: Target) {}

  get pc(): number {
    return (this.target.address + this.offset) | 0;
  }

  startBlock(offset: number, cachedRegisters: number): void {
    this.offset = offset;
    this.cached = cachedRegisters;
    this.dirty = this.uncharged = this.privilege = 0;
  }

  /** Loads the register now if need be, so that the operand can be used inside a conditional. */
  read(register: number): Operand {
    if (register === 0) return this.constant(0);
    if (!(this.cached & (1 << register))) {
      this.loadWord(register).set(Local.Registers + register);
      this.cached |= 1 << register;
    }
    return this.local(Local.Registers + register);
  }

  constant(value: number): Operand {
    return () => this.code.constant(value);
  }

  local(local: number): Operand {
    return () => this.code.get(local);
  }

  /** Pops a value into a register. */
  write(register: number): void {
    if (register === 0) this.code.op(Op.drop);
    else {
      this.code.set(Local.Registers + register);
      this.cached |= 1 << register;
      this.dirty |= 1 << register;
    }
  }

  flush(): void {
    for (let register = 1; this.dirty !== 0; register++) {
      if (this.dirty & (1 << register)) this.storeWord(register, this.local(Local.Registers + register));
      this.dirty &= ~(1 << register);
    }
  }

  /** Ends the present instruction, before control may leave the block. */
  settle(instructions: number): void {
    this.flush();
    if (instructions > 0)
      this.code.storeAt(Call.Budget, () => this.code.get(Local.Budget).with(Op.sub, instructions).tee(Local.Budget));
    this.uncharged -= instructions;
  }

  loadWord(word: Word, opcode: number = Op.load): Code {
    const offset = this.pushHart();
    return this.code.memory(opcode, offset + word * 4);
  }

  storeWord(word: Word, value: Operand, opcode: number = Op.store): void {
    const offset = this.pushHart();
    value();
    this.code.memory(opcode, offset + word * 4);
  }

  /** Pops a condition, and if it holds leaves the present instruction to the interpreter. */
  bailIf(): void {
    this.flush();
    this.code.begin(Op.if);
    this.bail(this.pc, this.uncharged);
    this.code.end();
  }

  /** Returns to the interpreter. Registers must have been flushed. */
  bail(pc: number, uncharged: number): void {
    const { code } = this;
    code.storeAt(Call.Pc, this.constant(pc | INTERPRET));
    if (uncharged > 0) code.storeAt(Call.Uncharged, this.constant(uncharged));
    code.op(Op.return);
  }

  /** Pushes the hart's clock as a float. */
  pushCycle(limitAt: number): Code {
    this.code.constant(0).memory(Op.loadF64, limitAt);
    return this.code.get(Local.Budget).with(Op.sub, this.uncharged).op(Op.convertF64).op(Op.subF64);
  }

  private pushHart(): number {
    if (this.target.singleHart) this.code.constant(0);
    else this.code.get(Local.Hart);
    return this.target.singleHart ? HARTS_AT : 0;
  }
}
