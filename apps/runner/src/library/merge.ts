import { mergeShards } from '../store/merge.js';
import { report } from './report.js';
import { requirementsOf, type RequirementOptions, type StudyResult } from './results.js';

export interface MergeOptions extends RequirementOptions {
  /** Accepts missing and unfinished shards. The campaign's command with `--db OUT` then runs the rest. */
  readonly partial?: boolean;
}

/** `faultline merge`. */
export async function merge(out: string, shards: readonly string[], options: MergeOptions = {}): Promise<StudyResult> {
  const require = requirementsOf(options).map(({ text }) => text);
  mergeShards(out, shards, options.partial ?? false);
  return report(out, { require });
}
