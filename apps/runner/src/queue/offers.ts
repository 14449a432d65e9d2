// A worker's view of the campaigns in a queue.
import type { CampaignSettings } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { unpackImage } from '@faultline/platform/system';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { sha256 } from '../campaign/prepared.js';
import { RUNNER_VERSION } from '../installation.js';
import type { Work } from '../threads/protocol.js';
import { KEYS, PREFIX, type Offer } from './protocol.js';

async function clearAway(redis: Redis, id: string): Promise<void> {
  // Of all the workers that notice, one does it.
  if ((await redis.zrem(KEYS.offers, id)) === 0) return;
  const queue = new Queue(id, { connection: redis, prefix: PREFIX }).on('error', () => undefined);
  try {
    await queue.obliterate({ force: true });
  } finally {
    await queue.close();
  }
}

/** The offers as JSON by id, oldest first. The jobs of a coordinator that has gone silent are removed. */
export async function liveOffers(redis: Redis): Promise<Map<string, string>> {
  const ids = await redis.zrange(KEYS.offers, '0', '-1');
  const texts = ids.length > 0 ? await redis.mget(ids.map(KEYS.offer)) : [];
  const offers = new Map<string, string>();
  for (const [index, text] of texts.entries()) {
    if (text === null) await clearAway(redis, ids[index]);
    else offers.set(ids[index], text);
  }
  return offers;
}

/**
 * What the threads need for an offer, or nothing if Redis has lost it for now. Throws where this worker must refuse.
 * The image names its plugins, and they are looked for among the packages installed here: no path in it is followed.
 */
export async function fetchWork(
  redis: Redis,
  offer: Offer,
  { cwd, searchFrom }: Work['open'],
): Promise<Work | undefined> {
  if (offer.runnerVersion !== RUNNER_VERSION) {
    throw new InputError(`it needs @faultline/runner ${offer.runnerVersion}, and the worker has ${RUNNER_VERSION}`);
  }
  const hashes = [offer.image, offer.settings];
  const [image, settings] = await redis.mgetBuffer(hashes.map(KEYS.content)).catch(() => [null, null]);
  if (!image || !settings) return undefined;
  if (sha256(image) !== offer.image || sha256(settings) !== offer.settings)
    throw new InputError('its image or settings in the queue do not match their hash');
  return {
    key: offer.key,
    engine: offer.engine,
    image: unpackImage(new Uint8Array(image)),
    settings: JSON.parse(settings.toString()) as CampaignSettings,
    open: { cwd, searchFrom, installedOnly: true },
  };
}
