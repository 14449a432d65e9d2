export type { ExecutionOptions, Progress } from './campaign/options.js';
export { EnvironmentError, InterruptedError } from './errors.js';
export { build, type BuildResult } from './library/build.js';
export { campaign, type CampaignOptions } from './library/campaign.js';
export { compare, type CompareOptions } from './library/compare.js';
export type { InspectionOptions } from './library/inspection.js';
export type { LaboratoryOptions } from './library/laboratory.js';
export { init, type InitOptions, type InitResult } from './library/init.js';
export { list, type Listing, type PluginListing } from './library/list.js';
export { merge, type MergeOptions } from './library/merge.js';
export { pluginCommand, type PluginCommandOptions, type PluginCommandResult } from './library/plugin-command.js';
export { replay, type ReplayOptions, type ReplayResult } from './library/replay.js';
export { report, type ReportOptions } from './library/report.js';
export { reproduce, type ReproducedExperiment, type ReproduceOptions, type Reproduction } from './library/reproduce.js';
export type {
  CampaignResult,
  CollectionResult,
  ComparisonResult,
  Labelled,
  RequirementOptions,
  RequirementResult,
  StudyResult,
} from './library/results.js';
export { run, type RunOptions } from './library/run.js';
export type { StudyOptions } from './library/study.js';
export { worker, type WorkerOptions, type WorkerResult } from './library/worker.js';
export { SCHEMA_VERSION } from './store/schema.js';
export { formatPluginTable } from './text/plugin-tables.js';
export { formatStudy } from './text/summary.js';
