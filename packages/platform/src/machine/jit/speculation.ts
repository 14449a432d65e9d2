import {
  Call,
  Clock,
  HART_BYTES,
  LINE_BITS,
  LINE_GUARDS_AT,
  SAVED_HART_AT,
  Speculation,
  UNDO_LOG_AT,
  Word,
} from '../core/layout.js';
import { type Capacity, TransactionCsr } from '../core/transactions.js';
import { type Instruction, writesCsr } from '../isa/decode.js';
import type { PhysicalMemory } from '../memory/physical.js';
import { type Frame, INTERPRET, Local } from './frame.js';
import { Op } from './wasm.js';

/**
 * Transactions in translated code. No other hart runs during a turn, so a transaction that begins and commits without
 * leaving translated code is just ordinary execution. It stores in place and keeps an undo log. If it leaves early for
 * any reason, it is wound back to before its begin, clock included, and the interpreter runs it with a real buffer.
 */

const UNDO_BYTES = 8;
/** Pairs of words that translated code can change. */
const SAVED_PAIRS = [
  ...Array.from({ length: 16 }, (_, pair) => pair * 2),
  ...new Set(
    [Word.Mstatus, Word.Mscratch, Word.Sscratch, Word.Reservation, Clock.ReservedAt * 2].map((word) => word & ~1),
  ),
];
/** A misaligned access can touch two lines. */
const LINES_PER_ACCESS = 2;
const MAX_INLINE_DEPTH = 16;

export function isInlineTransactionCsr(instruction: Instruction): boolean {
  const csr = instruction.immediate;
  return writesCsr(instruction)
    ? csr === TransactionCsr.Commit
    : csr === TransactionCsr.Begin || csr === TransactionCsr.Depth;
}

export function bailIfSpeculating(frame: Frame): void {
  frame.code.loadAt(Speculation.Depth);
  frame.bailIf();
}

function emitBegin(frame: Frame): void {
  const { code } = frame;
  frame.code.loadAt(Speculation.Depth).tee(Local.Second).with(Op.gtU, MAX_INLINE_DEPTH);
  frame.bailIf();
  code.get(Local.Second).op(Op.eqz).begin(Op.if);
  for (const word of SAVED_PAIRS) {
    code.constant(0);
    frame.loadWord(word, Op.load64).memory(Op.store64, SAVED_HART_AT + word * 4);
  }
  code.storeAt(Speculation.Pc, frame.constant(frame.pc));
  code.storeAt(Speculation.Budget, () => code.get(Local.Budget).with(Op.sub, frame.uncharged));
  code.storeAt(Speculation.UndoEnd, frame.constant(UNDO_LOG_AT));
  code.end();
  code.storeAt(Speculation.Depth, () => code.get(Local.Second).with(Op.add, 1));
}

/** Lines are not counted here, so it commits only what is too short to have exceeded the capacity. */
function emitCommit(frame: Frame, { readLines, writeLines }: Capacity): void {
  const { code } = frame;
  frame.code.loadAt(Speculation.Depth).tee(Local.Second).op(Op.eqz);
  frame.code.loadAt(Speculation.Budget).get(Local.Budget).op(Op.sub).with(Op.add, frame.uncharged);
  code.with(Op.gtU, readLines / LINES_PER_ACCESS).op(Op.or);
  frame.code
    .loadAt(Speculation.UndoEnd)
    .with(Op.gtU, UNDO_LOG_AT + Math.floor(writeLines / LINES_PER_ACCESS) * UNDO_BYTES)
    .op(Op.or);
  frame.bailIf();
  code.storeAt(Speculation.Depth, () => code.get(Local.Second).with(Op.sub, 1));
}

/** Pushes the value that the CSR reads as. */
export function emitTransactionCsr(frame: Frame, csr: number, capacity: Capacity): void {
  if (csr === TransactionCsr.Begin) emitBegin(frame);
  if (csr === TransactionCsr.Commit) emitCommit(frame, capacity);
  if (csr === TransactionCsr.Depth) frame.code.loadAt(Speculation.Depth);
  else frame.code.constant(0);
}

/** Leaves stores to the interpreter where another hart's transaction has used a line of the range. */
export function emitLineCheck(frame: Frame, pointer: number, offset: number, length: number): void {
  const { code } = frame;
  const places = [];
  for (let at = 0; at < length - 1; at += 1 << LINE_BITS) places.push(at);
  // A single access is aligned, and so lies in one line.
  if (length === 1 || length === 3 || length > 4) places.push(length - 1);
  places.forEach((at, index) => {
    code
      .get(pointer)
      .with(Op.add, offset + at)
      .with(Op.shrU, LINE_BITS)
      .memory(Op.load8U, LINE_GUARDS_AT);
    if (index > 0) code.op(Op.or);
  });
  frame.bailIf();
}

/** Notes the word that a store is about to overwrite. */
export function emitUndoEntry(frame: Frame, pointer: number, offset: number): void {
  const { code } = frame;
  frame.code.loadAt(Speculation.Depth).begin(Op.if);
  frame.code.loadAt(Speculation.UndoEnd).tee(Local.Second).get(pointer).with(Op.add, offset).memory(Op.store, 0);
  code.get(Local.Second).get(pointer).memory(Op.load, offset).memory(Op.store, 4);
  code.storeAt(Speculation.UndoEnd, () => code.get(Local.Second).with(Op.add, UNDO_BYTES));
  code.end();
}

/** Undoes the open transaction, as if translated code had bailed out at its begin. */
export function windBack({ words, view }: PhysicalMemory, hart: Int32Array): void {
  for (let at = words[Speculation.UndoEnd / 4] - UNDO_BYTES; at >= UNDO_LOG_AT; at -= UNDO_BYTES) {
    view.setInt32(words[at / 4], words[at / 4 + 1], true);
  }
  const saved = words.subarray(SAVED_HART_AT / 4, (SAVED_HART_AT + HART_BYTES) / 4);
  for (const word of SAVED_PAIRS) {
    hart[word] = saved[word];
    hart[word + 1] = saved[word + 1];
  }
  words[Speculation.Depth / 4] = 0;
  words[Call.Pc / 4] = words[Speculation.Pc / 4] | INTERPRET;
  words[Call.Budget / 4] = words[Speculation.Budget / 4];
}
