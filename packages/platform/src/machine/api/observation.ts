/** 0 user, 1 supervisor, 3 machine. */
export type Privilege = 0 | 1 | 3;

export interface TrapEvent {
  readonly hart: number;
  /** The cycle that the trap takes; the handler starts at the next. */
  readonly cycle: number;
  readonly interrupt: boolean;
  /** Without the interrupt bit. */
  readonly cause: number;
  readonly from: Privilege;
  readonly to: Privilege;
  readonly pc: number;
  /** What goes to `mtval` or `stval`. */
  readonly value: number;
}

export type HartStatus = 'running' | 'waiting' | 'stopped';

/** What holds for a hart from `cycle` on. Harts start running in machine mode, with `satp` 0. */
export interface ContextEvent {
  readonly hart: number;
  readonly cycle: number;
  readonly privilege: Privilege;
  readonly satp: number;
  readonly status: HartStatus;
}

/** Left by the HINT `slt x0, rs1, rs2`. The values are unsigned. */
export interface TraceRecord {
  readonly hart: number;
  readonly cycle: number;
  readonly privilege: Privilege;
  readonly first: number;
  readonly second: number;
}

/** Costs nothing between events, and leaves the translator on. It may read the machine and call `requestStop`. */
export interface Listener {
  /** A trap in a loop that comes back to the same state is reported at least once, but not every time. */
  trap?(event: TrapEvent): void;
  context?(event: ContextEvent): void;
  /** Every byte, beyond the console's limit too. */
  console?(byte: number, hart: number, cycle: number): void;
  trace?(record: TraceRecord): void;
}

/** `device` is DMA, semihosting and HTIF. */
export type AccessSource = 'data' | 'fetch' | 'walk' | 'device';

/**
 * Sees every access, in the order in which they happen, and makes the machine interpret. A fault at a hart's cycle N
 * lands before all that is reported for that hart and cycle. Within an instruction, reads come before writes. Register
 * x0 is left out, and memory means RAM and ROM at physical addresses.
 */
export interface Observer {
  /** Before each cycle in which the hart fetches an instruction or takes an interrupt. Both use the pc. */
  instruction?(hart: number, cycle: number, pc: number, privilege: Privilege): void;
  registerRead?(hart: number, cycle: number, register: number): void;
  registerWrite?(hart: number, cycle: number, register: number): void;
  memoryRead?(hart: number, cycle: number, address: number, length: number, source: AccessSource): void;
  memoryWrite?(hart: number, cycle: number, address: number, length: number, source: AccessSource): void;
}

export interface ConsoleOutput {
  readonly bytes: Uint8Array;
  /** For each byte, who wrote it and when. */
  readonly harts: Uint8Array;
  readonly cycles: Float64Array;
  /** Bytes beyond the limit, which were not kept. */
  readonly dropped: number;
}

export interface DeviceOutput {
  readonly hart: number;
  readonly cycle: number;
  readonly bytes: Uint8Array;
}

/** A use of a mapping whose page-table entry changed after this hart last used it, with no `sfence.vma` between. */
export interface StaleMapping {
  readonly hart: number;
  readonly cycle: number;
  readonly pc: number;
  readonly address: number;
  readonly oldEntry: number;
  readonly newEntry: number;
}
