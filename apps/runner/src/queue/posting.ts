import { packImage } from '@faultline/platform/system';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { sha256, type PreparedCampaign } from '../campaign/prepared.js';
import { RUNNER_VERSION } from '../installation.js';
import {
  encodeSettings,
  KEYS,
  LEFTOVER_SECONDS,
  OFFER_SECONDS,
  PREFIX,
  type BatchJob,
  type Offer,
} from './protocol.js';

/** Nobody reads BullMQ's event stream, so it is kept short. */
const EVENTS_KEPT = 100;

/** One campaign's keys and jobs in Redis. Every step may be repeated, which is how anything lost is put back. */
export class Posting {
  /** The same for a resumed coordinator, which so finds the workers ready, and the batches they finished meanwhile. */
  readonly id: string;
  private readonly offer: Offer;
  private readonly contents: ReadonlyMap<string, Buffer>;
  private readonly queue: Queue<BatchJob>;

  /** `lastIndex` tells the shards of one campaign apart. */
  constructor(
    private readonly redis: Redis,
    { label, key, engine, system, settings }: PreparedCampaign,
    lastIndex: number,
  ) {
    const contents = [Buffer.from(packImage(system.image)), encodeSettings(settings)];
    const hashes = contents.map(sha256);
    this.contents = new Map(hashes.map((hash, index) => [hash, contents[index]]));
    this.offer = { runnerVersion: RUNNER_VERSION, label, key, engine, image: hashes[0], settings: hashes[1] };
    this.id = sha256(JSON.stringify([this.offer, lastIndex]));
    this.queue = new Queue<BatchJob>(this.id, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: EVENTS_KEPT } },
    });
    // The connection reports its own troubles.
    this.queue.on('error', () => undefined);
  }

  /** Renews the offer, and gives the number of batches that workers are running. */
  async announce(): Promise<number> {
    const { redis, id } = this;
    for (const [hash, bytes] of this.contents) {
      if (!(await redis.expire(KEYS.content(hash), LEFTOVER_SECONDS)))
        await redis.set(KEYS.content(hash), bytes, 'EX', LEFTOVER_SECONDS);
    }
    await redis.set(KEYS.offer(id), JSON.stringify(this.offer), 'EX', OFFER_SECONDS);
    await redis.zadd(KEYS.offers, 'NX', Date.now(), id);
    // A clean-up that was cut short leaves the queue paused.
    if (await this.queue.isPaused()) await this.queue.resume();
    return this.queue.getActiveCount();
  }

  /** A batch that is already waiting or running is not added again. */
  async post(indices: readonly number[]): Promise<void> {
    const opts = { removeOnComplete: true, removeOnFail: true };
    await this.queue.addBulk(
      indices.map((index) => ({ name: 'batch', data: { index }, opts: { ...opts, jobId: `batch-${index}` } })),
    );
  }

  /** The contents stay until they expire, since another campaign may share them. */
  async withdraw(): Promise<void> {
    await this.redis.zrem(KEYS.offers, this.id);
    await this.redis.del(KEYS.offer(this.id), KEYS.inbox(this.id));
    await this.queue.obliterate({ force: true });
    await this.queue.close();
  }
}
