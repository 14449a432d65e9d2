import { InputError } from '@faultline/platform/support';
import type { Redis } from 'ioredis';
import type { Batch } from '../campaign/batch.js';
import type { ExecutionOptions } from '../campaign/options.js';
import type { Executor, PreparedCampaign } from '../campaign/prepared.js';
import { connect, parseQueueUrl, type QueueAddress } from './connection.js';
import { Coordination } from './coordination.js';

/** Hands batches to `faultline worker`s. */
export class QueueExecutor implements Executor {
  private constructor(
    private readonly address: QueueAddress,
    private readonly redis: Redis,
    private readonly options: ExecutionOptions,
  ) {}

  static async connect(url: string, options: ExecutionOptions): Promise<QueueExecutor> {
    const address = parseQueueUrl(url);
    return new QueueExecutor(address, await connect(address, options.onNote), options);
  }

  async execute(campaign: PreparedCampaign, indices: readonly number[], accept: (batch: Batch) => void): Promise<void> {
    const loose = campaign.system.image.plugins.find(({ packageName }) => packageName === undefined);
    if (loose)
      throw new InputError(
        `the plugin ${loose.name} is no package, and workers load only packages installed on their own machines`,
      );
    await new Coordination(this.redis, campaign, indices, accept, {
      ...this.options,
      queueName: this.address.name,
    }).run();
  }

  close(): Promise<void> {
    this.redis.disconnect();
    return Promise.resolve();
  }
}
