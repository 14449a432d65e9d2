import type { SystemEvent } from '../../system/index.js';

export const OUTCOMES = ['masked', 'recovered', 'degraded', 'stopped', 'sdc', 'crash', 'hang'] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** Where and when a fault landed, in the program's own names. */
export interface Site {
  readonly cycle: number;
  readonly hart: number;
  /** Of that hart, just before the fault. */
  readonly pc: number;
  /** The register that was hit. */
  readonly register?: string;
  /** The physical address that was hit. */
  readonly address?: number;
  /** The function that was running or, for a fault in code, that was hit. */
  readonly function?: string;
  /** The data symbol, or else the region, that was hit. */
  readonly data?: string;
  /** `file:line` within `function`, where the program has a DWARF line table. */
  readonly line?: string;
}

/** The judgement of one run. It depends on neither engine, checkpoints, early stops nor pruning. */
export interface Verdict {
  readonly outcome: Outcome;
  readonly survived: boolean;
  /** Whether a failure of scope `hart` or wider was detected, or the kernel trapped or panicked. */
  readonly detected: boolean;
  /** Why, in a few words, where the outcome is neither `masked` nor `recovered`. */
  readonly reason?: string;
  /** Null where the guest did not exit. */
  readonly exitCode: number | null;
  readonly console: string;
  /** When the run ended; the limit for a hang. */
  readonly cycles: number;
  /** Domains. */
  readonly lost: readonly string[];
  readonly events: readonly SystemEvent[];
  /** By plugin. */
  readonly metrics: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

export interface Injection extends Site {
  readonly fault: string;
}

/** The JSON of `faultline run`. */
export interface RunResult extends Verdict {
  readonly instructions: number;
  readonly stateHash: string;
  /** The faults that landed, in that order. */
  readonly injections: readonly Injection[];
  /** For the user: a fault whose moment never came, or an illegal instruction in a fault-free run. */
  readonly warnings: readonly string[];
}
