/**
 * Where things lie in the machine's one `WebAssembly.Memory`, which both engines work on:
 * call parameters, state, the translator's tables, guest memory, then the TLBs. An offset in it is a *host* address.
 */
export const PAGE_BITS = 12;
export const PAGE_BYTES = 1 << PAGE_BITS;
export const PAGE_MASK = PAGE_BYTES - 1;
/** Places in a page at which an instruction can start. */
export const PAGE_HALVES = PAGE_BYTES / 2;

/** What JavaScript and translated code tell each other (i32 each). */
export const enum Call {
  /** Where to go on. */
  Pc = 0x00,
  /** After a bail-out, the instructions that ran but have not been taken from the budget. */
  Uncharged = 0x04,
  /** Cycles left. */
  Budget = 0x08,

  /** The host address of the TLB for fetches. */
  FetchTlb = 0x0c,
}
/** The cycle at which its budget would reach zero (f64). */
export const LIMIT_AT = 0x18;

/** The transaction that translated code is in (i32 each). It never outlasts the call. */
export const enum Speculation {
  Depth = 0x20,
  Pc = 0x24,
  Budget = 0x28,
  UndoEnd = 0x2c,
}
export const SAVED_HART_AT = 0x100;

/** From here to the end of the last hart is what snapshots copy. */
export const STATE_AT = 0x3e0;
/** What guest stores have added to `mtime` (i64). */
export const TIME_OFFSET_AT = STATE_AT;
export const ROUND_AT = STATE_AT + 8;
export const TURN_AT = STATE_AT + 16;
export const ENDING_AT = STATE_AT + 20;
export const EXIT_CODE_AT = STATE_AT + 24;
export const HARTS_AT = 0x400;
export const HART_BYTES = 512;

/** For each code page, the slot of its translation, or 0 (u16). */
export const PAGE_SLOTS_AT = 0x1_0000;
export const MAX_CODE_PAGES = 8192;
/** For each slot and halfword, the number of the entry point there, or 0 (u16). Slot 0 stays empty. */
export const ENTRY_MAPS_AT = 0x2_0000;
export const MAX_TRANSLATIONS = 1024;
/** For each slot and halfword, the decoded instruction there (8 bytes). */
export const STEPS_AT = ENTRY_MAPS_AT + MAX_TRANSLATIONS * PAGE_BYTES;
/** Room for an address and a word for each cycle of the longest round. */
export const UNDO_LOG_AT = STEPS_AT + MAX_TRANSLATIONS * PAGE_HALVES * 8;
/** For each line of host memory, whether it is in the transaction of a hart that waits for its turn (u8). */
export const LINE_GUARDS_AT = UNDO_LOG_AT + (8 << 20);
export const LINE_BITS = 6;
export const GUEST_MEMORY_AT = LINE_GUARDS_AT + ((2 ** 31) >>> LINE_BITS);

/**
 * A TLB is three flat tables with an entry for every virtual page, so it needs no tags and has no conflicts. The host
 * backs only the parts that are written. A data entry (i32) is `host - virtual - 1`: its low 12 bits are all ones, or
 * the entry is 0 and misses. A fetch entry (u16) is the number of a code page.
 */
export const TLB_WRITE_AT = 4 << 20;
export const TLB_FETCH_AT = 8 << 20;
export const TLB_BYTES = 10 << 20;

/** A hart's 32-bit words. The integer registers come first. */
export const enum Word {
  Pc = 32,
  Privilege,
  Status,
  Mstatus,
  Mie,
  Mip,
  Medeleg,
  Mideleg,
  Mtvec,
  Mscratch,
  Mepc,
  Mcause,
  Mtval,
  Stvec,
  Sscratch,
  Sepc,
  Scause,
  Stval,
  Satp,
  Mcounteren,
  Scounteren,
  Mcountinhibit,
  Menvcfg,
  Menvcfgh,
  Senvcfg,
  Id,
  /** `mip.SEIP` is the OR of a bit that software writes and the PLIC's line. */
  SoftwareSeip,
  LineSeip,
  Mtimecmp,
  MtimecmpHigh,
  Stimecmp,
  StimecmpHigh,
  /** What a counter differs by from the true count; while it is inhibited, its value. */
  CycleOffset,
  CycleOffsetHigh,
  RetiredOffset,
  RetiredOffsetHigh,
  /** The host address that `lr.w` reserved, or 0. */
  Reservation,
  Skips,
  TransactionDepth,
  PmpConfig = 72,
  PmpAddress = 76,
  PmpEnd = 92,
}

/** A hart's 64-bit floats, which count exactly up to 2^53. */
export const enum Clock {
  Cycle = 48,
  Retired,
  /** When a timer interrupt next becomes pending. */
  TimerDue,
  ReservedAt,
}

export const enum RunState {
  Running,
  Waiting,
  Stopped,
}
export const enum Ending {
  None,
  Exit,
  Reset,
}
