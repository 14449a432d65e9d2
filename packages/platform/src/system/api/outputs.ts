import type { ConsoleOutput, NetworkPeer, TraceRecord } from '../../machine/index.js';
import type { Settings } from '../scenario/definition.js';

/** What a run put out. It is plain data, and outlives the machine's next restore. */
export interface Observation {
  /** `null` unless the guest exited. */
  readonly exitCode: number | null;
  readonly console: ConsoleOutput;
  readonly records: readonly TraceRecord[];
  /** By device name: the sectors that differ from the disk's image. */
  readonly disks: Readonly<Record<string, readonly { readonly sector: number; readonly bytes: Uint8Array }[]>>;
  /** By device name: the state of its peer. */
  readonly peers: Readonly<Record<string, unknown>>;
  /** The ranges that firmware names as its result. */
  readonly memory: readonly Uint8Array[];
}

export type FailureScope = 'object' | 'domain' | 'hart' | 'kernel' | 'instance';

export type EventKind =
  | 'workload-started'
  | 'probe-started'
  | 'detected'
  | 'escalated'
  | 'step'
  | 'recovered'
  | 'halted'
  | 'domain-created'
  | 'domain-exited'
  | 'domain-lost'
  | 'instance-lost'
  | 'measurement';

/** One record of the trace channel. */
export interface SystemEvent {
  readonly cycle: number;
  readonly hart: number;
  readonly kind: EventKind;
  readonly instance: string;
  readonly scope?: FailureScope;
  /** Absent where the platform itself reports. */
  readonly plugin?: string;
  /** Such as `kernel-trap`, `panic` or `hart-dead`. */
  readonly cause?: string;
  readonly domain?: string;
  /** The plugin's name for a step or measurement. */
  readonly name?: string;
  /** The record's two free fields, as the guest wrote them. */
  readonly code: number;
  readonly detail: number;
}

/** One `Output` hypercall. */
export interface OutputLine {
  readonly domain: string;
  readonly sequence: number;
  readonly text: string;
  /** When its last byte went out. */
  readonly cycle: number;
}

export interface Verdict {
  /** `incomplete` is right as far as it goes. */
  readonly verdict: 'right' | 'incomplete' | 'wrong';
  readonly reason?: string;
}

/** The verdict on one output: a domain's lines, a disk or its part, a peer, or firmware's console or memory. */
export interface OutputVerdict extends Verdict {
  readonly output: string;
  /** Whose output it is. */
  readonly domains: readonly string[];
}

/** The facts from which a run's outcome follows. */
export interface Judgement {
  readonly verdicts: readonly OutputVerdict[];
  /** Some output is wrong as far as it goes. */
  readonly wrong: boolean;
  /** Some output stops short, although no domain that it depends on is known to be lost. */
  readonly missing: boolean;
  /** Domains that a failure ended, or that gave up with an exit code of their own, and whose work nothing finished. */
  readonly lost: readonly string[];
  /** The losses are within `mayLose`, and some application is left. */
  readonly lossTolerated: boolean;
  /** Every probe that ran in the golden run gave its output, lost instances apart. True for firmware. */
  readonly probePassed: boolean;
  /** The exit code is the golden one, or is not part of the firmware's result. */
  readonly exitMatches: boolean;
  /** A failure that a plugin had detected went up the whole ladder. */
  readonly haltedByDetector: boolean;
}

/** Judges a domain's lines against those of the fault-free run. */
export interface Judge {
  /** Throws an `InputError` for options that make no sense. Without it, the judge takes none. */
  check?(options: Settings): void;
  judge(lines: readonly OutputLine[], golden: readonly OutputLine[], options: Settings): Verdict;
}

/** The far end of a network device, which is also the judge of what the guest sends. */
export interface JudgingPeer<State = unknown> extends NetworkPeer<State> {
  judge(state: State, golden: State): Verdict;
}

/** Throws an `InputError` for options that make no sense. */
export type PeerFactory = (options: Settings, clockHz: number) => JudgingPeer;
