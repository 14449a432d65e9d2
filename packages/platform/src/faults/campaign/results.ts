import type { Outcome, Site, Verdict } from '../experiment/result.js';
import type { Estimate } from '../statistics/intervals.js';

/** One row of a campaign. It is JSON. */
export interface Experiment extends Verdict {
  /** From 1, without gaps. */
  readonly id: number;
  /** As `runWithFaults` and `replay` take it. */
  readonly fault: string;
  /** The index in `CampaignInfo.models`. */
  readonly model: number;
  /** How many points of the fault space it stands for: 1 unless the campaign is exhaustive and pruned. */
  readonly weight: number;
  /** False where pruning proved that nothing reads the bit. */
  readonly executed: boolean;
  /** Of the first fault that landed; null if none did. Without execution, `pc` is 0 and there is no function or line. */
  readonly site: Site | null;
}

/** What a `Tally` reads of a row. */
export type CountedExperiment = Pick<
  Experiment,
  'model' | 'weight' | 'executed' | 'outcome' | 'survived' | 'detected' | 'site'
>;

export interface GoldenFigures {
  readonly cycles: number;
  readonly instructions: number;
  /** Code and data that the image declares or the run touches. */
  readonly memoryBytes: number;
}

export interface ModelInfo {
  /** Such as `reg` or `burst:width=4`; `list` for a fault list. */
  readonly name: string;
  /** Its proportion of the samples; they add up to 1. */
  readonly share: number;
  readonly faultSpace: number;
}

/** All that a summary needs beside the rows. It is JSON. */
export interface CampaignInfo {
  readonly plugins: readonly string[];
  readonly method: 'sampled' | 'exhaustive' | 'list';
  readonly models: readonly ModelInfo[];
  readonly where: string;
  /** Faults fall in `from <= cycle < to`. */
  readonly window: { readonly from: number; readonly to: number };
  readonly seed: number;
  readonly prune: boolean;
  readonly limitCycles: number;
  readonly golden: GoldenFigures;
  /** The number of rows. */
  readonly size: number;
}

export interface Rank {
  readonly name: string;
  /** Estimated over the fault space. */
  readonly failures: number;
  /** Of the runs that were not survived, so in a mix the models weigh by their proportions. */
  readonly share: number;
  /** For a function, the source line behind most of its failures. */
  readonly line?: string;
}

/** What lies behind the most failures, the worst first. */
export interface Vulnerabilities {
  readonly functions: readonly Rank[];
  readonly lines: readonly Rank[];
  readonly data: readonly Rank[];
  readonly registers: readonly Rank[];
}

export interface ModelSummary extends ModelInfo {
  readonly samples: number;
  readonly outcomes: Readonly<Record<Outcome, number>>;
  readonly failures: Estimate;
  readonly disruptions: Estimate;
}

/** The JSON of `faultline campaign`. Intervals are at 95%, and have no width where the campaign is exhaustive. */
export interface CampaignSummary extends Omit<CampaignInfo, 'models' | 'size'> {
  /** Whether every row has been counted. */
  readonly complete: boolean;
  /** The sum of `outcomes`: the fault space, if exhaustive. */
  readonly samples: number;
  /** Really executed, after pruning. */
  readonly experiments: number;
  readonly faultSpace: number;
  readonly outcomes: Readonly<Record<Outcome, number>>;
  readonly survived: number;
  readonly detected: number;
  readonly survivalRate: Estimate;
  /** Survival among the runs that were not masked; null where all were. */
  readonly unmaskedSurvivalRate: Estimate | null;
  /** Survival among the runs with a detected failure; null where there were none. */
  readonly recoveryRate: Estimate | null;
  /** Did not survive: a count estimated over the fault space. */
  readonly failures: Estimate;
  /** Likewise, all but masked and recovered. */
  readonly disruptions: Estimate;
  readonly models: readonly ModelSummary[];
  readonly vulnerable: Vulnerabilities;
  readonly seconds: number;
}

export interface ComparedCampaign extends CampaignSummary {
  /** Against the first campaign, as fractions: 0.02 is 2% more. */
  readonly overhead: { readonly cycles: number; readonly instructions: number; readonly memory: number };
  /** Absolute failures over the first campaign's; null where that had none. */
  readonly failureRatio: Estimate | null;
  readonly disruptionRatio: Estimate | null;
}

/** The JSON of `faultline compare`. */
export interface Comparison {
  readonly campaigns: readonly ComparedCampaign[];
}
