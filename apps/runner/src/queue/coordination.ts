import { setTimeout as sleep } from 'node:timers/promises';
import { OUTCOMES } from '@faultline/platform/faults';
import type { Redis } from 'ioredis';
import { abortable } from '../abortable.js';
import { rowsInBatch, type Batch } from '../campaign/batch.js';
import type { ExecutionOptions } from '../campaign/options.js';
import type { PreparedCampaign } from '../campaign/prepared.js';
import { messageOf } from '../errors.js';
import { errorOf } from '../threads/protocol.js';
import { lastingRefusal } from './connection.js';
import { Posting } from './posting.js';
import { decodeMessage, KEYS, type Message } from './protocol.js';

const RENEWAL_MS = 1000;
/** A batch that is out for this long is posted again, in case Redis lost its job or its result. */
const REPOST_MS = 3000;
const IDLE_NOTE_MS = 5000;
const WITHDRAWAL_MS = 2000;
const LEAST_OUTSTANDING = 32;
/** Batches posted for each that is running, so that workers who join find some. */
const OUTSTANDING_PER_ACTIVE = 3;
const MESSAGES_AT_ONCE = 64;

/**
 * Gets one campaign's batches run by workers. What is still `outstanding` is known here and nowhere else: a batch is
 * posted until its result comes, and only its first result is accepted. So none is lost and none counted twice,
 * whatever happens to the workers or to Redis.
 */
export class Coordination {
  /** When each was last posted. */
  private readonly outstanding = new Map<number, number>();
  private readonly posting: Posting;
  private readonly said = new Set<string>();
  private readonly stopped = new AbortController();
  private wanted = LEAST_OUTSTANDING;
  private next = 0;
  private lastActivity = Date.now();
  /** How many of the messages still to be read were sent to an earlier coordinator of this campaign. */
  private leftovers = 0;

  constructor(
    private readonly redis: Redis,
    private readonly campaign: PreparedCampaign,
    private readonly indices: readonly number[],
    private readonly accept: (batch: Batch) => void,
    private readonly options: ExecutionOptions & { readonly queueName: string },
  ) {
    this.posting = new Posting(redis, campaign, indices[indices.length - 1]);
  }

  async run(): Promise<void> {
    // Waiting for a message blocks a connection.
    const listener = this.redis.duplicate({ lazyConnect: false }).on('error', () => undefined);
    try {
      await abortable(Promise.race([this.keepPosted(), this.collect(listener)]), this.options.signal);
    } finally {
      this.stopped.abort();
      listener.disconnect();
      // Workers clear up after a coordinator that cannot.
      await Promise.race([
        this.posting.withdraw().catch(() => undefined),
        sleep(WITHDRAWAL_MS, undefined, { ref: false }),
      ]);
    }
  }

  private async keepPosted(): Promise<void> {
    const { signal } = this.stopped;
    while (!signal.aborted) {
      const active = (await this.tolerate(this.posting.announce())) ?? 0;
      this.wanted = Math.max(LEAST_OUTSTANDING, active * OUTSTANDING_PER_ACTIVE);
      if (active > 0) this.lastActivity = Date.now();
      if (Date.now() - this.lastActivity > IDLE_NOTE_MS)
        this.say(`waiting for workers; start one with: faultline worker --queue ${this.options.queueName}`);
      const overdue = [...this.outstanding].filter(([, posted]) => Date.now() - posted > REPOST_MS);
      await this.post(overdue.map(([index]) => index));
      await sleep(RENEWAL_MS, undefined, { signal });
    }
  }

  private async collect(listener: Redis): Promise<void> {
    const inbox = KEYS.inbox(this.posting.id);
    this.leftovers = (await this.tolerate(listener.llen(inbox))) ?? 0;
    while (!this.stopped.signal.aborted && (this.next < this.indices.length || this.outstanding.size > 0)) {
      const fresh = this.indices.slice(this.next, this.next + Math.max(0, this.wanted - this.outstanding.size));
      this.next += fresh.length;
      await this.post(fresh);
      const first = await this.tolerate(listener.blpopBuffer(inbox, RENEWAL_MS / 1000));
      if (!first) continue;
      const more = await this.tolerate(listener.lpopBuffer(inbox, MESSAGES_AT_ONCE));
      for (const bytes of [first[1], ...(more ?? [])])
        if (!this.stopped.signal.aborted) this.receive(decodeMessage(bytes));
    }
  }

  private async post(indices: readonly number[]): Promise<void> {
    if (indices.length === 0 || this.stopped.signal.aborted) return;
    for (const index of indices) this.outstanding.set(index, Date.now());
    await this.tolerate(this.posting.post(indices));
  }

  private receive(message?: Message): void {
    const isLeftover = this.leftovers-- > 0;
    if (!message) return this.say('ignored a malformed message in the queue');
    if ('refusal' in message) return this.say(`the worker ${message.worker} refuses this campaign: ${message.refusal}`);
    if ('failure' in message) {
      // Its cause may have been mended since. If not, the batch fails again.
      if (isLeftover) return;
      throw errorOf({ ...message.failure, message: `the worker ${message.worker} failed: ${message.failure.message}` });
    }
    if (!this.isWellFormed(message.batch))
      return this.say(`ignored a malformed batch from the worker ${message.worker}`);
    this.lastActivity = Date.now();
    if (this.outstanding.delete(message.batch.index)) this.accept(message.batch);
  }

  /** Whether it has exactly the rows of its index, each with a verdict. */
  private isWellFormed(batch: unknown): batch is Batch {
    const { batchSize, info } = this.campaign.plan;
    const { index, rows, verdicts } = (batch ?? {}) as Partial<Batch>;
    if (index === undefined || !Array.isArray(rows) || !Array.isArray(verdicts)) return false;
    const known = new Set(verdicts.filter((entry) => OUTCOMES.includes(entry?.[1]?.outcome)).map(([id]) => id));
    return (
      rows.length === rowsInBatch({ size: info.size, batchSize }, index) &&
      rows.every((row, position) => row?.id === index * batchSize + position + 1 && known.has(row.verdict))
    );
  }

  /** A command that failed because Redis went away or is still loading is made up for by the next renewal. */
  private async tolerate<T>(command: Promise<T>): Promise<T | undefined> {
    try {
      return await command;
    } catch (error) {
      const refusal = lastingRefusal(error);
      if (refusal) throw refusal;
      if (this.stopped.signal.aborted) return undefined;
      this.say(`the queue ${this.options.queueName} gave an error, and will be asked again: ${messageOf(error)}`);
      return sleep(RENEWAL_MS, undefined);
    }
  }

  private say(message: string): void {
    if (!this.said.has(message)) this.options.onNote?.(message);
    this.said.add(message);
  }
}
