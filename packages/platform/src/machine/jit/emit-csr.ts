import { PLAIN_CSRS, type PlainCsr, RESERVED_MODE } from '../core/csrs.js';
import { LIMIT_AT, TIME_OFFSET_AT, Word } from '../core/layout.js';
import { RESTORED_CSRS } from '../core/transactions.js';
import { csrSource, type Instruction, writesCsr } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import {
  Counter,
  Csr,
  csrPrivilege,
  isReadOnlyCsr,
  Mode,
  MSTATUS_BITS,
  SSTATUS_BITS,
  Status,
} from '../isa/privileged.js';
import { type Frame, Local } from './frame.js';
import { bailIfSpeculating, emitTransactionCsr } from './speculation.js';
import { Op } from './wasm.js';

const ENABLES = Status.Sie | Status.Mie;
/** Bits of `mstatus` that no TLB depends on. */
const HARMLESS = ENABLES | Status.Spie | Status.Mpie | Status.Spp;
/** A write to these may let an interrupt in, so only reads are translated. */
const PENDING_CSRS: ReadonlySet<number> = new Set([Csr.sip, Csr.mip]);
const INLINE_CSRS: ReadonlySet<number> = new Set([
  Csr.sstatus,
  Csr.mstatus,
  Csr.stvec,
  Csr.mtvec,
  Csr.time,
  Csr.timeh,
  ...PENDING_CSRS,
  ...PLAIN_CSRS.keys(),
]);

/** These are the CSRs of a kernel's trap entry, locks and clock. */
export function isInlineCsr(instruction: Instruction): boolean {
  const csr = instruction.immediate;
  return INLINE_CSRS.has(csr) && !(writesCsr(instruction) && (isReadOnlyCsr(csr) || PENDING_CSRS.has(csr)));
}

function pushUpdated(frame: Frame, instruction: Instruction): void {
  const operand = instruction.kind === Kind.Csr ? frame.read(instruction.rs1) : frame.constant(csrSource(instruction));
  instruction.operation.emit(frame.code, frame.local(Local.First), operand);
}

function emitPlain(frame: Frame, instruction: Instruction, { word, writable }: PlainCsr): void {
  frame.loadWord(word).set(Local.First);
  if (!writesCsr(instruction)) return;
  frame.storeWord(word, () => {
    pushUpdated(frame, instruction);
    frame.code.with(Op.and, writable);
  });
}

/** A write of a reserved mode leaves the vector as it was. */
function emitVector(frame: Frame, instruction: Instruction, word: Word): void {
  frame.loadWord(word).set(Local.First);
  if (!writesCsr(instruction)) return;
  pushUpdated(frame, instruction);
  frame.code.set(Local.Second);
  frame.storeWord(word, () =>
    frame.code.get(Local.First).get(Local.Second).get(Local.Second).with(Op.and, RESERVED_MODE).op(Op.select),
  );
}

function emitPending(frame: Frame, delegatedOnly: boolean): void {
  frame.loadWord(Word.Mip);
  if (delegatedOnly) frame.loadWord(Word.Mideleg).op(Op.and);
  frame.code.set(Local.First);
}

function emitStatus(frame: Frame, instruction: Instruction, visible: number): void {
  const { code } = frame;
  frame.loadWord(Word.Mstatus).with(Op.and, visible).set(Local.First);
  if (!writesCsr(instruction)) return;
  const changed = Local.Second;
  pushUpdated(frame, instruction);
  code.get(Local.First).op(Op.xor).with(Op.and, visible).tee(changed).with(Op.and, ~HARMLESS);
  // An interrupt that this write lets in must be taken before the next instruction.
  code.get(Local.First).with(Op.xor, -1).get(changed).op(Op.and).with(Op.and, ENABLES).constant(0);
  frame.loadWord(Word.Mip);
  frame.loadWord(Word.Mie).op(Op.and).op(Op.select).op(Op.or);
  frame.bailIf();
  frame.storeWord(Word.Mstatus, () => frame.loadWord(Word.Mstatus).get(changed).op(Op.xor));
}

function emitTime(frame: Frame, high: boolean): void {
  const { code } = frame;
  frame.loadWord(Word.Privilege).with(Op.ne, Mode.Machine).constant(-1);
  frame.loadWord(Word.Scounteren);
  frame.loadWord(Word.Privilege).op(Op.select);
  frame.loadWord(Word.Mcounteren).op(Op.and).with(Op.and, Counter.Time).op(Op.eqz).op(Op.and);
  frame.bailIf();
  frame.pushCycle(LIMIT_AT).constantF64(frame.target.cyclesPerTick).op(Op.divF64).op(Op.truncF64);
  code.constant(0).memory(Op.load64, TIME_OFFSET_AT).op(Op.add64);
  if (high) code.constant(32, Op.const64).op(Op.shrU64);
  code.op(Op.wrap).set(Local.First);
}

/** Each kind leaves the CSR's old value in `Local.First`. */
export function emitCsr(frame: Frame, instruction: Instruction): void {
  const csr = instruction.immediate;
  const plain = PLAIN_CSRS.get(csr);
  const { transactions } = frame.target;
  if (transactions && !INLINE_CSRS.has(csr)) {
    emitTransactionCsr(frame, csr, transactions);
    return frame.write(instruction.rd);
  }
  if (transactions && writesCsr(instruction) && !RESTORED_CSRS.has(csr)) bailIfSpeculating(frame);
  if (frame.privilege < csrPrivilege(csr)) {
    frame.privilege = csrPrivilege(csr);
    frame.loadWord(Word.Privilege).with(Op.ltU, frame.privilege);
    frame.bailIf();
  }
  if (plain) emitPlain(frame, instruction, plain);
  else if (csr === Csr.stvec || csr === Csr.mtvec)
    emitVector(frame, instruction, csr === Csr.stvec ? Word.Stvec : Word.Mtvec);
  else if (PENDING_CSRS.has(csr)) emitPending(frame, csr === Csr.sip);
  else if (csr === Csr.time || csr === Csr.timeh) emitTime(frame, csr === Csr.timeh);
  else emitStatus(frame, instruction, csr === Csr.mstatus ? MSTATUS_BITS : SSTATUS_BITS);
  frame.code.get(Local.First);
  frame.write(instruction.rd);
}
