import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { EnvironmentError, messageOf } from '../errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { failureOf, type Work } from '../threads/protocol.js';
import { fetchWork } from './offers.js';
import { encodeMessage, KEYS, LEFTOVER_SECONDS, PREFIX, type BatchJob, type Offer } from './protocol.js';

/** A batch goes to another worker when its own has been silent for about this long. */
const LOCK_MS = 4000;
const STALL_CHECK_MS = 1000;
const LEAVING_MS = 5000;
/** Taken beyond the threads, so that none of them waits for the network. */
const SPARE_BATCHES = 1;

export interface Workshop {
  readonly redis: Redis;
  readonly pool: ThreadPool;
  readonly jobs: number;
  readonly open: Work['open'];
  readonly onNote?: (message: string) => void;
  readonly onBatch: () => void;
}

const NAME = `${hostname()}:${process.pid}`;

async function send(redis: Redis, id: string, members: string): Promise<void> {
  const message = encodeMessage(`{"worker":${JSON.stringify(NAME)},${members}}`);
  await redis.pipeline().rpush(KEYS.inbox(id), message).expire(KEYS.inbox(id), LEFTOVER_SECONDS).exec();
}

/** A worker's work on one campaign. Batches always run in threads, so that this one is free to renew their locks. */
export class Service {
  private readonly consumer: Worker<BatchJob>;
  private abandoned = false;

  private constructor(
    readonly id: string,
    { redis, jobs, onBatch, onNote }: Workshop,
    runBatch: (index: number) => Promise<string>,
  ) {
    const process = async ({ data }: { data: BatchJob }): Promise<void> => {
      const members = await runBatch(data.index).then(
        (json) => `"batch":${json}`,
        (error: unknown) => {
          if (!this.abandoned) onNote?.(`batch ${data.index} failed: ${messageOf(error)}`);
          return `"failure":${JSON.stringify(failureOf(error))}`;
        },
      );
      if (this.abandoned) return;
      await send(redis, id, members);
      onBatch();
    };
    this.consumer = new Worker<BatchJob>(id, process, {
      connection: redis,
      prefix: PREFIX,
      concurrency: jobs + SPARE_BATCHES,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      runRetryDelay: STALL_CHECK_MS,
      drainDelay: 1,
    });
    // Lost locks and connections: the coordinator posts again whatever they cost.
    this.consumer.on('error', () => undefined);
  }

  /** Takes no batch until a thread has opened the image and made the same plan as the coordinator. */
  static async join(id: string, offerText: string, workshop: Workshop): Promise<Service | 'refused' | undefined> {
    const { redis, pool, open, onNote } = workshop;
    let label = id;
    try {
      const offer = JSON.parse(offerText) as Offer;
      label = offer.label;
      const work = await fetchWork(redis, offer, open);
      if (!work) return undefined;
      const runBatch = pool.take(work);
      await runBatch();
      onNote?.(`working on ${work.image.name === label ? label : `${work.image.name} (${label})`}`);
      return new Service(id, workshop, runBatch);
    } catch (error) {
      if (error instanceof EnvironmentError) throw error;
      onNote?.(`refusing the campaign ${label}: ${messageOf(error)}`);
      await send(redis, id, `"refusal":${JSON.stringify(messageOf(error))}`);
      return 'refused';
    }
  }

  /** With `finish`, the batches that are running get a while to end and be sent. */
  async leave({ finish }: { readonly finish: boolean }): Promise<void> {
    const patience = (): Promise<void> => sleep(LEAVING_MS, undefined, { ref: false });
    if (finish) await Promise.race([this.consumer.pause(), patience()]);
    this.abandoned = true;
    await Promise.race([this.consumer.close(true), patience()]);
  }
}
