export { FAULT_KINDS, type Effect, type Fault, type FaultKind, type Faults, type Moment } from './spec/fault.js';
export {
  OUTCOMES,
  type Injection,
  type Outcome,
  type RunResult,
  type Site,
  type Verdict,
} from './experiment/result.js';
export type * from './campaign/settings.js';
export type * from './campaign/results.js';
export { ratioOf, samplesForMargin, wilson, type Estimate } from './statistics/intervals.js';

import type { Engine } from '../machine/index.js';
import type { Environment, Laboratory, System } from '../system/index.js';
import type * as results from './campaign/results.js';
import type { CampaignSettings } from './campaign/settings.js';
import type { RunResult } from './experiment/result.js';
import type { Fault, Faults } from './spec/fault.js';

export interface RunSettings {
  readonly engine?: Engine;
  readonly limitCycles?: number;
  /** Gets the console as the run goes. */
  readonly onConsole?: (bytes: Uint8Array) => void;
}

export declare function parseFaults(faults: Faults): Fault[];
export declare function formatFaults(faults: readonly Fault[]): string;
/** One run a line. With a system, unknown symbols and harts are reported by file and line too. */
export declare function readFaultList(path: string, system?: System): string[];

/** One run, judged against the golden run. With no faults it is the golden run, and the program runs only once. */
export declare function runWithFaults(system: System, faults?: Faults, settings?: RunSettings): RunResult;

export interface Story extends RunResult {
  /** The fault, the first divergence, each detection and step of recovery, and the outcome. */
  readonly story: readonly {
    readonly cycle: number;
    readonly hart: number;
    readonly kind: string;
    readonly text: string;
  }[];
}
export declare function replay(system: System, faults: Faults, settings?: RunSettings): Story;
export declare function formatStory(story: Story): string;

/** Owns a machine, its golden run and checkpoints. Make one in each worker, and keep it. */
export interface Injector {
  /** Checks the settings and lays the campaign out. The same system and settings give the same plan anywhere. */
  plan(settings?: CampaignSettings): CampaignPlan;
  /** The rows of batch `index`, from 0: ids `index * batchSize + 1` and on. */
  runBatch(plan: CampaignPlan, index: number): results.Experiment[];
}
export declare const Injector: new (system: System, settings?: { readonly engine?: Engine }) => Injector;

/** Survives `structuredClone` and `v8.serialize`. A sampled plan takes one bit a sample. */
export interface CampaignPlan {
  readonly info: results.CampaignInfo;
  readonly batchSize: number;
  readonly batchCount: number;
}

/** Folds rows, in any order, into a summary. Its memory does not grow with their number. */
export declare class Tally {
  constructor(info: results.CampaignInfo);
  add(experiment: results.CountedExperiment): void;
  summary(seconds?: number): results.CampaignSummary;
}

export declare function compareSummaries(summaries: readonly results.CampaignSummary[]): results.Comparison;

export interface Requirement {
  readonly text: string;
}
/** Such as `survivalRate>=0.99`, `failures<1e6` or, in a comparison, `failureRatio<=50%`. */
export declare function parseRequirement(text: string): Requirement;
export declare function checkRequirement(
  requirement: Requirement,
  summary: results.CampaignSummary | results.ComparedCampaign,
): { readonly met: boolean; readonly message: string };

export interface CampaignOptions extends CampaignSettings {
  readonly engine?: Engine;
  readonly onExperiment?: (experiment: results.Experiment) => void;
}
/** A whole campaign in this thread. */
export declare function runCampaign(system: System, options?: CampaignOptions): results.CampaignSummary;
export declare function runComparison(systems: readonly System[], options?: CampaignOptions): results.Comparison;

/** What a plugin's experiments and commands are given. The runner's spreads `campaign` over its workers. */
export interface CampaignLaboratory extends Laboratory {
  /** `onExperiment` gets the rows in order of id. */
  campaign(system: System, options?: CampaignOptions): Promise<results.CampaignSummary>;
}
/** One that works in this thread, for tests and for use without the runner. */
export declare function createLaboratory(options?: Environment & { readonly quick?: boolean }): CampaignLaboratory;
