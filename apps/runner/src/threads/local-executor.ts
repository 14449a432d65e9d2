import { setImmediate } from 'node:timers/promises';
import type { Environment } from '@faultline/platform/system';
import { abortable } from '../abortable.js';
import { packBatch, type Batch } from '../campaign/batch.js';
import type { ExecutionOptions } from '../campaign/options.js';
import type { Executor, PreparedCampaign } from '../campaign/prepared.js';
import type { ThreadPool } from './pool.js';

/** A second batch waits for each thread, so that none idles while the main thread stores the first. */
const BATCHES_IN_FLIGHT = 2;

/** Runs batches on this machine: in worker threads, or for one job in the calling thread, which has the golden run. */
export class LocalExecutor implements Executor {
  private pool?: Promise<ThreadPool>;

  constructor(
    private readonly jobs: number,
    private readonly options: ExecutionOptions & Environment,
  ) {}

  async execute(campaign: PreparedCampaign, indices: readonly number[], accept: (batch: Batch) => void): Promise<void> {
    const { plugins, origins } = campaign.system.image;
    // A plugin that was given as an object exists in this thread only.
    const loadable = plugins.every(({ name }) => name in origins);
    if (this.jobs > 1 && indices.length > 1 && loadable) return this.inThreads(campaign, indices, accept);
    for (const index of indices) {
      await setImmediate(undefined, { signal: this.options.signal });
      accept(packBatch(index, campaign.injector.runBatch(campaign.plan, index)));
    }
  }

  async close(): Promise<void> {
    await (await this.pool)?.close();
  }

  private async inThreads(
    campaign: PreparedCampaign,
    indices: readonly number[],
    accept: (batch: Batch) => void,
  ): Promise<void> {
    const { signal, onNote, cwd, searchFrom } = this.options;
    const { key, system, engine, settings, plan } = campaign;
    this.pool ??= import('./pool.js').then(({ ThreadPool }) => new ThreadPool(this.jobs, onNote));
    const runBatch = (await this.pool).take({
      key,
      image: system.image,
      open: { cwd, searchFrom },
      engine,
      settings,
      plan,
    });

    let next = 0;
    let over = false;
    const lane = async (): Promise<void> => {
      while (!over && next < indices.length) {
        const json = await runBatch(indices[next++]);
        if (!over) accept(JSON.parse(json) as Batch);
      }
    };
    try {
      await abortable(Promise.all(Array.from({ length: this.jobs * BATCHES_IN_FLIGHT }, lane)), signal);
    } finally {
      over = true;
    }
  }
}
