import { Tally } from '@faultline/platform/faults';
import type { CampaignSummary, Experiment } from '@faultline/platform/faults';
import type { Environment } from '@faultline/platform/system';
import { InterruptedError } from '../errors.js';
import type { StoredCampaign } from '../store/stored-campaign.js';
import { integer } from '../text/format.js';
import { LocalExecutor } from '../threads/local-executor.js';
import { rowsInBatch, unpackBatch, type Batch } from './batch.js';
import { batchesOf, checkedJobs, WHOLE, type ExecutionOptions, type Shard } from './options.js';
import type { Executor, PreparedCampaign } from './prepared.js';

/** Batches that came before their turn are kept in memory up to this many, and beyond it read back from the store. */
const MOST_WAITING = 256;

export interface Performance {
  readonly stored?: StoredCampaign;
  readonly shard?: Shard;
  /** Added to each id that `onExperiment` sees. */
  readonly idOffset?: number;
  /** Gets every row in order of id, also those that were found in the store. */
  readonly onExperiment?: (experiment: Experiment) => void;
}

/** Takes campaigns through one set of workers, storing each batch as it comes and counting each row once. */
export class Conductor {
  private constructor(
    private readonly executor: Executor,
    private readonly options: ExecutionOptions,
  ) {}

  static async open(options: ExecutionOptions & Environment): Promise<Conductor> {
    const jobs = checkedJobs(options.jobs);
    if (options.queue === undefined) return new Conductor(new LocalExecutor(jobs, options), options);
    const { QueueExecutor } = await import('../queue/queue-executor.js');
    return new Conductor(await QueueExecutor.connect(options.queue, options), options);
  }

  async perform(campaign: PreparedCampaign, performance: Performance): Promise<CampaignSummary> {
    const { stored, shard = WHOLE, idOffset = 0, onExperiment } = performance;
    const { plan, label } = campaign;
    const indices = [...batchesOf(shard, plan.batchCount)];
    const inStore = stored?.finishedBatches() ?? new Set<number>();
    const pending = indices.filter((index) => !inStore.has(index));
    const rowsIn = (batches: readonly number[]): number =>
      batches.reduce(
        (rows, index) => rows + rowsInBatch({ size: plan.info.size, batchSize: plan.batchSize }, index),
        0,
      );
    const total = rowsIn(indices);
    let done = total - rowsIn(pending);
    if (done > 0)
      this.options.onNote?.(`${label}: ${integer(done)} of ${integer(total)} experiments are already stored`);

    const tally = new Tally(plan.info);
    const waiting = new Map<number, Batch>();
    let turn = 0;
    const countInOrder = (): void => {
      for (; turn < indices.length; turn++) {
        const index = indices[turn];
        const batch = inStore.has(index) ? stored?.batch(index) : waiting.get(index);
        if (!batch) return;
        waiting.delete(index);
        for (const experiment of unpackBatch(batch, idOffset)) {
          tally.add(experiment);
          onExperiment?.(experiment);
        }
      }
    };

    let seconds = stored?.seconds ?? 0;
    let lapStart = Date.now();
    const accept = (batch: Batch): void => {
      const now = Date.now();
      const lapSeconds = Math.max(0, now - lapStart) / 1000;
      [seconds, lapStart] = [seconds + lapSeconds, now];
      stored?.save(batch, lapSeconds);
      if (stored && waiting.size >= MOST_WAITING) inStore.add(batch.index);
      else waiting.set(batch.index, batch);
      countInOrder();
      this.options.onProgress?.({ label, done: (done += batch.rows.length), total });
    };

    countInOrder();
    this.options.onProgress?.({ label, done, total });
    lapStart = Date.now();
    try {
      if (pending.length > 0) await this.executor.execute(campaign, pending, accept);
    } catch (error) {
      if (!this.options.signal?.aborted) throw error;
      const advice = stored ? 'the same command resumes' : 'with --db, a campaign can be resumed';
      throw new InterruptedError(`interrupted after ${integer(done)} of ${integer(total)} experiments; ${advice}`);
    }
    return tally.summary(Number(seconds.toFixed(3)));
  }

  close(): Promise<void> {
    return this.executor.close();
  }
}
