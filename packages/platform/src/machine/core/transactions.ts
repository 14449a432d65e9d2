import type { TransactionConfig } from '../api/config.js';
import type { AccessSize } from '../api/device.js';
import type { TraceRecord } from '../api/observation.js';
import { Csr } from '../isa/privileged.js';
import type { Core } from './core.js';
import type { Hart } from './hart.js';
import { LINE_BITS, Word } from './layout.js';

/** Custom CSRs, open to every privilege. */
export enum TransactionCsr {
  /** Reading starts a transaction and gives 0. After an abort the same read gives the reason instead. */
  Begin = 0xcc0,
  /** Reads as the depth of nesting. */
  Depth = 0xcc1,
  /** Writing commits the outermost transaction. Outside one it is an illegal instruction. */
  Commit = 0x800,
  /** Writing aborts; the low byte comes back in the top byte of the reason. Outside a transaction it does nothing. */
  Abort = 0x801,
}

export enum AbortReason {
  Explicit = 0x01,
  Conflict = 0x02,
  Capacity = 0x04,
  Interrupt = 0x08,
  Device = 0x10,
  AddressSpace = 0x20,
  Exception = 0x40,
  Instruction = 0x80,
}

export type Capacity = Required<TransactionConfig>;

const MAX_DEPTH = 255;
const MAX_RECORDS = 256;
const CODE_SHIFT = 24;
const WHOLE_WORD = 0xf;
/** The CSRs that a transaction may write, because an abort puts them back. */
export const RESTORED_CSRS: ReadonlySet<number> = new Set([
  Csr.sstatus,
  Csr.mstatus,
  Csr.sscratch,
  Csr.mscratch,
  Csr.stimecmp,
  Csr.stimecmph,
]);
const RESTORED_WORDS = [Word.Mstatus, Word.Sscratch, Word.Mscratch, Word.Stimecmp, Word.StimecmpHigh];

interface Transaction {
  /** The registers, then the pc after the outermost begin, then `RESTORED_WORDS`. */
  readonly saved: Int32Array;
  readonly resultRegister: number;
  readonly readLines: Set<number>;
  readonly writeLines: Set<number>;

  /** Buffered stores by the host address of their word: the value, and a bit for each byte of it that counts. */
  readonly values: Map<number, number>;
  readonly byteMasks: Map<number, number>;
  readonly records: TraceRecord[];
  conflicted: boolean;
}

/**
 * Best-effort transactional memory. Stores wait in a buffer and reach memory together at the commit, so a hart that
 * stops before it leaves no trace. A store or commit by anyone else to a line that a transaction has used aborts it.
 */
export class Transactions {
  state: (Transaction | null)[];

  constructor(
    private readonly core: Core,
    harts: number,
    private readonly capacity: Capacity | undefined,
  ) {
    this.state = new Array<null>(harts).fill(null);
  }

  owns(csr: number): boolean {
    return (csr >> 1 === TransactionCsr.Begin >> 1 || csr >> 1 === TransactionCsr.Commit >> 1) && !!this.capacity;
  }

  /** Aborts unless a transaction may write this CSR. */
  admitsWrite(hart: Hart, csr: number): boolean {
    if (RESTORED_CSRS.has(csr)) return true;
    this.abort(hart, csr === Csr.satp ? AbortReason.AddressSpace : AbortReason.Instruction);
    return false;
  }

  begin(hart: Hart, resultRegister: number, resumePc: number): void {
    const { words } = hart;
    if (++words[Word.TransactionDepth] > MAX_DEPTH) return this.abort(hart, AbortReason.Capacity);
    if (hart.speculating) return;
    const saved = words.slice(0, Word.Pc + 1 + RESTORED_WORDS.length);
    saved[resultRegister] = 0;
    saved[Word.Pc] = resumePc;
    RESTORED_WORDS.forEach((word, index) => (saved[Word.Pc + 1 + index] = words[word]));
    this.state[hart.id] = {
      saved,
      resultRegister,
      readLines: new Set(),
      writeLines: new Set(),

      values: new Map(),
      byteMasks: new Map(),
      records: [],
      conflicted: false,
    };
    const { observer } = this.core;
    if (observer)
      for (let register = 1; register < Word.Pc; register++) observer.registerRead?.(hart.id, hart.cycle, register);
    this.core.updateCare(hart);
  }

  commit(hart: Hart): void {
    const transaction = this.state[hart.id];
    if (!transaction || --hart.words[Word.TransactionDepth] > 0) return;
    const { access, outputs } = this.core;
    this.discard(hart);
    transaction.values.forEach((value, host) => {
      const mask = transaction.byteMasks.get(host) ?? 0;
      if (mask === WHOLE_WORD) return access.commit(hart, host, 4, value, 'data');
      for (let byte = 0; byte < 4; byte++)
        if (mask & (1 << byte)) access.commit(hart, host + byte, 1, value >> (byte * 8), 'data');
    });
    for (const record of transaction.records) outputs.addRecord(record);
  }

  /** Takes the place of the present instruction. */
  abort(hart: Hart, reason: AbortReason, code = 0): void {
    const transaction = this.state[hart.id];
    if (!transaction) return;
    const { words } = hart;
    const { saved, resultRegister } = transaction;
    words.set(saved.subarray(0, Word.Pc + 1));
    RESTORED_WORDS.forEach((word, index) => (words[word] = saved[Word.Pc + 1 + index]));
    if (resultRegister !== 0) words[resultRegister] = reason | (code << CODE_SHIFT);
    const { observer, sharing, mmu, timers } = this.core;
    if (observer)
      for (let register = 1; register < Word.Pc; register++) observer.registerWrite?.(hart.id, hart.cycle, register);
    hart.trapped = true;
    sharing.dropReservation(hart);
    this.discard(hart);
    mmu.selectTlbs(hart);
    timers.update(hart);
  }

  discard(hart: Hart): void {
    this.state[hart.id] = null;
    hart.words[Word.TransactionDepth] = 0;
    this.core.updateCare(hart);
  }

  /** A conflict takes effect in the hart's own turn, so that nothing but itself ever changes its registers. */
  hasConflict(hart: Hart): boolean {
    return this.state[hart.id]?.conflicted ?? false;
  }

  written(hart: Hart, host: number, length: number): void {
    const transaction = this.state[hart.id];
    if (!transaction) return;
    for (let line = host >> LINE_BITS; line <= (host + length - 1) >> LINE_BITS; line++) {
      if (transaction.readLines.has(line) || transaction.writeLines.has(line)) transaction.conflicted = true;
    }
  }

  /** The lines in which a store would be news to the hart's transaction. */
  linesOf(hart: Hart): number[] {
    const transaction = this.state[hart.id];
    return transaction && !transaction.conflicted ? [...transaction.readLines, ...transaction.writeLines] : [];
  }

  record(hart: Hart, record: TraceRecord): void {
    const records = this.state[hart.id]?.records ?? [];
    if (records.push(record) > MAX_RECORDS) this.abort(hart, AbortReason.Capacity);
  }

  load(hart: Hart, host: number, size: AccessSize): number {
    const transaction = this.state[hart.id];
    if (!transaction || !this.track(hart, transaction.readLines, this.capacity?.readLines ?? 0, host, size)) return 0;
    const { values, byteMasks } = transaction;
    let value = this.core.memory.read(host, size);
    if (!byteMasks.has(host & ~3) && (host & 3) + size <= 4) return value;
    for (let byte = 0; byte < size; byte++) {
      const at = host + byte;
      if (!((byteMasks.get(at & ~3) ?? 0) & (1 << (at & 3)))) continue;
      value = withByte(value, byte, (values.get(at & ~3) ?? 0) >> ((at & 3) * 8));
    }
    return value;
  }

  store(hart: Hart, host: number, size: AccessSize, value: number): void {
    const transaction = this.state[hart.id];
    if (!transaction || !this.track(hart, transaction.writeLines, this.capacity?.writeLines ?? 0, host, size)) return;
    const { values, byteMasks } = transaction;
    if (size === 4 && (host & 3) === 0) {
      values.set(host, value);
      byteMasks.set(host, WHOLE_WORD);
      return;
    }
    for (let byte = 0; byte < size; byte++) {
      const at = host + byte;
      values.set(at & ~3, withByte(values.get(at & ~3) ?? 0, at & 3, value >> (byte * 8)));
      byteMasks.set(at & ~3, (byteMasks.get(at & ~3) ?? 0) | (1 << (at & 3)));
    }
  }

  private track(
    hart: Hart,

    lines: Set<number>,
    capacity: number,
    host: number,
    size: number,
  ): boolean {
    lines.add(host >> LINE_BITS);
    if ((host & 3) + size > 4) lines.add((host + size - 1) >> LINE_BITS);

    if (lines.size <= capacity) return true;
    this.abort(hart, AbortReason.Capacity);
    return false;
  }
}

function withByte(word: number, index: number, byte: number): number {
  return (word & ~(0xff << (index * 8))) | ((byte & 0xff) << (index * 8));
}
