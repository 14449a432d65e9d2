// What coordinator and workers keep in Redis. All of it is data, and the coordinator can make all of it again, so
// Redis needs no persistence.
import { gunzipSync, gzipSync } from 'node:zlib';
import type { CampaignSettings } from '@faultline/platform/faults';
import type { Engine } from '@faultline/platform/machine';
import type { Failure } from '../threads/protocol.js';

export const PREFIX = 'faultline';

export const KEYS = {
  /** The ids of the offers, oldest first. */
  offers: `${PREFIX}:offers`,
  /** An `Offer`. It expires unless its coordinator renews it. */
  offer: (id: string): string => `${PREFIX}:offer:${id}`,
  /** Bytes, by their SHA-256. */
  content: (hash: string): string => `${PREFIX}:content:${hash}`,
  /** A list of `Message`s. */
  inbox: (id: string): string => `${PREFIX}:inbox:${id}`,
} as const;

export const OFFER_SECONDS = 10;
/** How long what a killed coordinator left behind stays. */
export const LEFTOVER_SECONDS = 3600;

/** A campaign that wants workers. Its batches are the jobs of the BullMQ queue that has the offer's id as its name. */
export interface Offer {
  /** Every release keeps this member, so that any two can tell that they differ. */
  readonly runnerVersion: string;
  readonly label: string;
  readonly key: string;
  readonly engine?: Engine;
  /** The hashes of the packed image, which holds the scenario, and of the `CampaignSettings` as JSON. */
  readonly image: string;
  readonly settings: string;
}

export interface BatchJob {
  readonly index: number;
}

/** From a worker. `batch` is a `Batch`, and is left unknown until the coordinator has checked it. */
export type Message = { readonly worker: string } & (
  { readonly batch: unknown } | { readonly refusal: string } | { readonly failure: Failure }
);

/** Batches shrink about tenfold even at the quickest level. */
export function encodeMessage(json: string): Buffer {
  return gzipSync(json, { level: 1 });
}

export function decodeMessage(bytes: Buffer): Message | undefined {
  try {
    const message = JSON.parse(gunzipSync(bytes).toString()) as Message;
    return typeof message.worker === 'string' ? message : undefined;
  } catch {
    return undefined;
  }
}

export function encodeSettings(settings: CampaignSettings): Buffer {
  return Buffer.from(JSON.stringify(settings));
}
