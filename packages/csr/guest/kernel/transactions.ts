// The machine's best-effort transactional memory. Transactions nest flatly: only the outermost commits, and an abort
// undoes every store and register since its begin, which then returns a second time.

const enum TransactionCsr {
  Begin = 0xcc0,
  Depth = 0xcc1,
  Commit = 0x800,
  Abort = 0x801,
}

export const STARTED = 0;

/** Bits of what a begin returns after an abort. */
const enum Abort {
  Explicit = 1,
  Conflict = 2,
  Interrupt = 8,
  /** The other causes, such as a device access or too many lines, would come again. */
  Transient = Explicit | Conflict | Interrupt,
}

const CODE_SHIFT = 24;

/** @inline */
export function beginTransaction(): u32 {
  return csrRead(TransactionCsr.Begin);
}

/** @inline */
export function commitTransaction(): void {
  csrWrite(TransactionCsr.Commit, 0);
}

/** @inline */
export function abortTransaction(code: u32): void {
  csrWrite(TransactionCsr.Abort, code);
}

export function isInTransaction(): boolean {
  return csrRead(TransactionCsr.Depth) !== 0;
}

export function mayCommitLater(status: u32): boolean {
  return (status & Abort.Transient) !== 0;
}

/** What `abortTransaction` was given, or 0. */
export function abortCode(status: u32): u32 {
  return status >> CODE_SHIFT;
}
