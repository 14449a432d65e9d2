import { availableParallelism } from 'node:os';
import type { Engine } from '@faultline/platform/machine';
import { InputError } from '@faultline/platform/support';

const MAX_JOBS = 1024;
const MAX_SHARDS = 100_000;

export interface Progress {
  /** Which campaign this is about. */
  readonly label: string;
  /** Rows, whether executed, pruned or found in the database. */
  readonly done: number;
  readonly total: number;
}

/** Where campaigns run and are stored. None of it changes a result. */
export interface ExecutionOptions {
  readonly engine?: Engine;
  /** Threads. By default one for each core. */
  readonly jobs?: number;
  /** The SQLite file. One that holds part of the same campaign is resumed. */
  readonly db?: string;
  /** A `redis://` URL: the batches go to `faultline worker`s and none runs here. */
  readonly queue?: string;
  /** Stops the work with an `InterruptedError`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Warnings and news, one line each. */
  readonly onNote?: (message: string) => void;
}

/** Part `index`, from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

export function parseShard(text: string): Shard {
  const [index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new InputError(`the shard "${text}" must be i/n, with i from 1 to n and n at most ${MAX_SHARDS}, as in 2/8`);
}

export function formatShard({ index, count }: Shard): string {
  return `${index}/${count}`;
}

/** Batches are dealt round, so that shards take about equally long although early faults cost more than late ones. */
export function* batchesOf({ index, count }: Shard, batchCount: number): Generator<number, void> {
  for (let batch = index - 1; batch < batchCount; batch += count) yield batch;
}

export function checkedJobs(jobs = Math.min(availableParallelism(), MAX_JOBS)): number {
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= MAX_JOBS) return jobs;
  throw new InputError(`the number of jobs must be from 1 to ${MAX_JOBS}, not ${jobs}`);
}
