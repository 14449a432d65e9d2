import type { CampaignPlan, CampaignSettings } from '@faultline/platform/faults';
import type { Engine } from '@faultline/platform/machine';
import { InputError, isInputError } from '@faultline/platform/support';
import type { OpenOptions, SystemImage } from '@faultline/platform/system';
import { EnvironmentError, messageOf } from '../errors.js';

/** What a thread needs to run a campaign's batches. */
export interface Work {
  readonly key: string;
  readonly image: SystemImage;
  readonly open: Pick<OpenOptions, 'cwd' | 'searchFrom' | 'installedOnly'>;
  readonly engine?: Engine;
  readonly settings: CampaignSettings;
  /** Without it the thread lays the campaign out itself, and checks that it arrives at `key`. */
  readonly plan?: CampaignPlan;
}

export interface Task {
  /** Tells a thread whether it already holds this work. */
  readonly workId: number;
  /** The serialised `Work`. Shared, so that sending it with every task copies nothing. */
  readonly work: SharedArrayBuffer;
  /** Without one, the thread only gets ready. */
  readonly index?: number;
}

/** An error as plain data: crossing to another thread or machine would lose its class. */
export interface Failure {
  readonly kind: 'input' | 'environment' | 'bug';
  readonly message: string;
}

/** A `Batch` as JSON, which is quicker to pass than its objects; empty where the task had no index. */
export type Reply = string | Failure;

export function failureOf(error: unknown): Failure {
  if (isInputError(error)) return { kind: 'input', message: error.message };
  if (error instanceof EnvironmentError) return { kind: 'environment', message: error.message };
  return { kind: 'bug', message: (error instanceof Error && error.stack) || messageOf(error) };
}

export function errorOf({ kind, message }: Failure): Error {
  if (kind === 'input') return new InputError(message);
  return kind === 'environment' ? new EnvironmentError(message) : new Error(`in a worker: ${message}`);
}
