// Faults, as objects, text and lists.
export { FAULT_KINDS, type Effect, type Fault, type FaultKind, type Faults, type Moment } from './spec/fault.js';
export { parseFaultList, readFaultList } from './spec/fault-list.js';
export { formatFaults } from './spec/format.js';
export { parseFaults } from './spec/parse.js';

// One run.
export {
  OUTCOMES,
  type Injection,
  type Outcome,
  type RunResult,
  type Site,
  type Verdict,
} from './experiment/result.js';
export { runWithFaults, type RunSettings } from './experiment/run.js';

// Campaigns: in one call, or as batches that anyone can compute and a tally that takes them in any order.
export {
  createLaboratory,
  runCampaign,
  runComparison,
  type CampaignLaboratory,
  type CampaignOptions,
} from './campaign/in-process.js';
export { Injector } from './campaign/injector.js';
export type { CampaignPlan } from './campaign/plan.js';
export type * from './campaign/results.js';
export { DEFAULT_SAMPLES, MAX_EXPERIMENTS, type CampaignSettings } from './campaign/settings.js';
export { Tally } from './statistics/tally.js';

// Statistics.
export { compareSummaries } from './statistics/compare.js';
export { ratioOf, samplesForMargin, sumOf, wilson, type Estimate } from './statistics/intervals.js';
export { overheadOf, runLengths, type RunLength } from './statistics/overhead.js';
export { checkRequirement, parseRequirement, type Requirement } from './statistics/requirement.js';

// Seeing what happened.
export { debugRun, type DebugSettings } from './debug/server.js';
export type { Chapter } from './story/chapters.js';
export { formatStory, replay, type Story } from './story/replay.js';
export { Timeline, type Slice } from './story/timeline.js';
export { formatTrace } from './story/trace-events.js';
