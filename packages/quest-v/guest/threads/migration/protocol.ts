// Migration threads talk over one channel for each pair of sandboxes. Each answer carries the ticket of its question.

import { awaitEvents, mappingAddress, PAGE_BYTES, Status, timeoutAfter } from '@faultline/platform/guest/lib';
import { type Call, MAX_PAGE_RULES, MIGRATION_PORT } from '../../abi/index';
import type { Capsule } from '../../abi/structures';
import { callKernel } from '../../lib/call';
import { Channel, MAX_MESSAGE_WORDS } from '../../lib/channel';

export const COPIES_DIRECTLY = option<boolean>('quest-v.copiesDirectly');
export const PERIOD_MICROSECONDS = option<u32>('quest-v.migrationPeriodMicroseconds');
/** A peer that has not answered within this many periods of its VCPU has failed or ended. */
const TIMEOUT_PERIODS = 4;

export const enum Message {
  /** The head of a capsule. The answer is the peer's load, or a refusal. */
  BidRequest = 1,
  /** A capsule. One answer accepts it, and a second says that the domain has arrived. */
  Transfer,
  /** A part of a page. */
  Contents,
  Answer,
}
export const TICKET_SHIFT = 8;
export const MESSAGE_MASK = (1 << TICKET_SHIFT) - 1;
export const PAGE_WORDS = PAGE_BYTES / 4;

/** Channel n has port n. */
export const peers = objects(MAX_PAGE_RULES, () => new Channel());
let openPeers: u32 = 0;

export function peerCount(): u32 {
  return openPeers;
}

export function openChannels(): void {
  while (
    openPeers < MAX_PAGE_RULES &&
    peers[openPeers].open(openPeers, mappingAddress(openPeers), i32(openPeers)) === Status.Ok
  ) {
    openPeers++;
  }
}

/** Where the kernel shows a page of the migrating domain. */
export function pageWindow(): u32 {
  return mappingAddress(MAX_PAGE_RULES);
}

/** The length of the message that carries a page on from word `done`. */
export function partWords(done: u32): u32 {
  return PAGE_WORDS - done < MAX_MESSAGE_WORDS ? PAGE_WORDS - done : MAX_MESSAGE_WORDS;
}

export function callWith(call: Call, capsule: Capsule, a1: u32 = 0, a2: u32 = 0, a3: u32 = 0): i32 {
  return callKernel(call, addressOf(capsule), a1, a2, a3);
}

export function peerTimeout(extraPeriods: u32 = 0): u64 {
  return timeoutAfter((TIMEOUT_PERIODS + extraPeriods) * PERIOD_MICROSECONDS);
}

/** Until there may be a message, or with `forKernel` a request. */
export function awaitNews(deadline: u64, forKernel: boolean): void {
  for (let index: u32 = 0; index < openPeers; index++) {
    peers[index].listen();
    if (peers[index].hasMessage) return;
  }
  awaitEvents(((u32(1) << openPeers) - 1) | (u32(forKernel) << MIGRATION_PORT), deadline);
}
