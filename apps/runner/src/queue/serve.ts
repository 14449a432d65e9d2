import { setTimeout as sleep } from 'node:timers/promises';
import { abortable } from '../abortable.js';
import { checkedJobs } from '../campaign/options.js';
import { EnvironmentError, messageOf } from '../errors.js';
import type { WorkerOptions, WorkerResult } from '../library/worker.js';
import { plural } from '../text/format.js';
import { ThreadPool } from '../threads/pool.js';
import { connect, lastingRefusal, parseQueueUrl } from './connection.js';
import { liveOffers } from './offers.js';
import { Service, type Workshop } from './service.js';

const POLL_MS = 200;

/** Serves the oldest campaign that it does not refuse, until that is withdrawn, and then the next. */
export async function serve(url: string, options: WorkerOptions): Promise<WorkerResult> {
  const { signal, onNote, cwd, searchFrom, idleExitSeconds = Infinity } = options;
  const jobs = checkedJobs(options.jobs);
  const address = parseQueueUrl(url);
  const redis = await connect(address, onNote);
  const result = { campaigns: 0, refused: 0, batches: 0 };
  const pool = new ThreadPool(jobs, onNote);
  const workshop: Workshop = { redis, pool, jobs, open: { cwd, searchFrom }, onNote, onBatch: () => result.batches++ };
  onNote?.(`ready for campaigns from ${address.name}, with ${plural(jobs, 'job')}`);

  const refused = new Set<string>();
  let service: Service | undefined;
  let busyAt = Date.now();
  const look = async (): Promise<void> => {
    const offers = await liveOffers(redis);
    for (const id of refused) if (!offers.has(id)) refused.delete(id);
    if (service && !offers.has(service.id)) {
      void service.leave({ finish: false }).catch((error: unknown) => onNote?.(messageOf(error)));
      service = undefined;
    }
    for (const [id, offer] of offers) {
      if (service || refused.has(id)) continue;
      const joined = await Service.join(id, offer, workshop);
      if (joined === 'refused') refused.add(id);
      else service = joined;
      if (joined) result[joined === 'refused' ? 'refused' : 'campaigns']++;
    }
    if (service) busyAt = Date.now();
  };

  const tolerate = (error: unknown): void => {
    const lasting = error instanceof EnvironmentError ? error : lastingRefusal(error);
    if (lasting) throw lasting;
    if (!signal?.aborted) onNote?.(`the queue gave an error, and will be asked again: ${messageOf(error)}`);
  };

  try {
    while (!signal?.aborted && Date.now() - busyAt < idleExitSeconds * 1000) {
      // While Redis is away its client holds commands back, and the idle time would never be checked.
      if (redis.status === 'ready') await abortable(look(), signal).catch(tolerate);
      await sleep(POLL_MS);
    }
    return result;
  } finally {
    await service?.leave({ finish: redis.status === 'ready' });
    redis.disconnect();
    await pool.close();
  }
}
