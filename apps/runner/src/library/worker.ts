import type { Environment } from '@faultline/platform/system';
import type { ExecutionOptions } from '../campaign/options.js';
import { withRunnerFolder } from '../installation.js';

export interface WorkerOptions extends Omit<Environment, 'plugins'>, Pick<ExecutionOptions, 'jobs' | 'onNote'> {
  /** Ends the worker, once its running batches are sent. */
  readonly signal?: AbortSignal;
  /** Ends it after this long without a campaign. */
  readonly idleExitSeconds?: number;
}

export interface WorkerResult {
  readonly campaigns: number;
  readonly refused: number;
  readonly batches: number;
}

/** `faultline worker`. */
export async function worker(queue: string, options: WorkerOptions = {}): Promise<WorkerResult> {
  const { serve } = await import('../queue/serve.js');
  return serve(queue, withRunnerFolder(options));
}
