export interface Breakpoint {
  /** Virtual. */
  readonly address: number;
  /** Stop just before this execution, counted from the start of this `run` call; default 1. */
  readonly hit?: number;
  /** Only these harts count; by default all. */
  readonly harts?: readonly number[];
}

export interface Watchpoint {
  /** Virtual. */
  readonly address: number;
  readonly length: number;
  readonly kind: 'read' | 'write' | 'access';
}

export interface RunOptions {
  /**
   * Stop just before `hart` spends this cycle, or, with no `hart`, just before the first hart does. The point depends
   * on seed and time only, so two runs stop at the same one and can be compared. If it has passed, `run` stops at once.
   */
  readonly untilCycle?: number;
  readonly hart?: number;
  /** Further such points. The first that is reached stops the run, and `Stop.hart` is about to spend that cycle. */
  readonly deadlines?: readonly { readonly cycle: number; readonly hart?: number }[];
  /** The execution at which a breakpoint stopped the machine is not counted again on resuming. */
  readonly breakpoints?: readonly Breakpoint[];
  /** These stop just after the instruction that made the access. */
  readonly watchpoints?: readonly Watchpoint[];
}

interface StopPoint {
  /** Whose turn it is, and its clock. */
  readonly hart: number;
  readonly cycle: number;
  /** For each breakpoint, the executions counted in this call, with the one that is about to happen. */
  readonly hits: readonly number[];
}

/** `exit` and `reset` are final: running on returns the same stop. */
export type Stop = StopPoint &
  (
    | { readonly reason: 'exit'; readonly exitCode: number }
    | { readonly reason: 'reset' }
    /** `endless` says that the machine was found to be so on the way; see below. */
    | { readonly reason: 'cycle'; readonly endless?: boolean }
    | { readonly reason: 'breakpoint'; readonly index: number }
    | { readonly reason: 'watchpoint'; readonly index: number; readonly address: number }
    | { readonly reason: 'requested' }
    /**
     * Nothing can happen any more: each hart is stopped, waits, jumps to itself or repeats one trap, and no event is due.
     * With an `untilCycle` the clocks jump there at no cost instead, and the reason is `cycle`.
     */
    | { readonly reason: 'endless' }
  );

/** A bit that reads as `value` from now on. When `untilCycle` comes, it keeps that value until it is next written. */
export type StuckBit = { readonly bit: number; readonly value: 0 | 1; readonly untilCycle?: number } & (
  | { readonly kind: 'register'; readonly hart: number; /** 1 to 31, or 32 for the pc. */ readonly register: number }
  | { readonly kind: 'memory'; /** Physical; `bit` counts from this byte. */ readonly address: number }
);
