// The domain list, the privileged domain among them. Shared pages need nothing: their grants are in the frame table.

import {
  createDomain,
  createFirstThread,
  Domain,
  DomainReaper,
  domains,
  DomainTeardown,
  exitDomain,
  frameOfEntry,
  FrameOwner,
  frames,
  indexOfHandle,
  instance,
  MAX_DOMAINS,
  onDomainCreated,
  onRecoveryProgress,
  PLATFORM,
  record,
  RecordKind,
  resetProgramData,
  Scope,
  syncObjects,
  type Thread,
  threads,
  unboundWork,
  USER_SLOTS,
} from '@faultline/platform/guest/kernel';
import { CHECKS } from '../options';
import { hartRecords } from '../state';
import { couldBeBlock, keep } from './census';
import { discard, giveUp, isReportedCorrupt, Loss, losses } from './losses';
import { adoptSpace, isSoundSpace } from './spaces';

/**
 * By id, the handle of the last domain whose creation got as far as its first thread.
 * @persistent
 */
export const startedDomains = array<u32>(MAX_DOMAINS);

export function noteStarted(thread: Thread): void {
  startedDomains[thread.home.id] = thread.home.handle;
}

export function isListed(domain: Domain): boolean {
  return (
    couldBeBlock(addressOf(domain), sizeOf<Domain>()) &&
    domain.id < instance.domainCount &&
    domains.at(domain.id) === domain
  );
}

function holdsSpace(domain: Domain): boolean {
  return !domain.hasEnded || domain.reaper.holdsSpace;
}

function isSound(domain: Domain, id: u32): boolean {
  if (!couldBeBlock(addressOf(domain), sizeOf<Domain>()) || isReportedCorrupt(addressOf(domain), sizeOf<Domain>()))
    return false;
  if (domain.id !== id || indexOfHandle(domain.handle) !== id || domain.manifest !== instance.domainManifest(id))
    return false;
  return !holdsSpace(domain) || isSoundSpace(domain.space);
}

export function adoptDomainList(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    if (domain === null) continue;
    onRecoveryProgress();
    if (CHECKS && !isSound(domain, id)) discard(id);
    else adopt(domain);
  }
}

function adopt(domain: Domain): void {
  keep(addressOf(domain), sizeOf<Domain>());
  domain.ports.waiters.threads.forget();
  domain.ports.waiters.setHolder(null);
  place(addressOf(domain.teardown), new DomainTeardown(domain));
  if (!holdsSpace(domain)) {
    domain.reaper.markQueued(false);
    return;
  }
  place(addressOf(domain.reaper), new DomainReaper(domain));
  adoptSpace(domain.space);
}

export function recountDomains(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    if (domain !== null) recount(domain);
  }
}

function recount(domain: Domain): void {
  onRecoveryProgress();
  let threadCount: u32 = 0;
  let invocations: u32 = 0;
  let stacks: u32 = 0;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null) continue;
    threadCount += u32(thread.home === domain);
    for (let call = thread.invocation, callee = thread.domain; call !== null; callee = call.caller, call = call.outer) {
      if (callee !== domain) continue;
      invocations++;
      stacks |= u32(1) << call.stack;
    }
  }
  domain.server.setStacksInUse(stacks);
  domain.recount(threadCount, invocations, countObjects(domain), countPages(domain));
}

function countObjects(domain: Domain): u32 {
  let count: u32 = 0;
  for (let index: u32 = 0; index < syncObjects.end; index++) {
    const object = syncObjects.at(index);
    count += u32(object !== null && object.owner === domain);
  }
  return count;
}

/** Its own frames, and the tables that the kernel has made at its cost. */
function countPages(domain: Domain): u32 {
  const pool = frames.domainPool;
  let count: u32 = 0;
  let hasTables = false;
  for (let number = pool.first; number < pool.touchedEnd; number++) {
    count += u32(frames.at(number).owner === domain.handle);
    if (frames.at(number).owner === FrameOwner.Kernel) hasTables = true;
  }
  for (let slot: u32 = 0; hasTables && !domain.hasEnded && slot < USER_SLOTS; slot++) {
    const table = frameOfEntry(domain.space.root[slot]);
    count += u32(pool.has(table) && frames.at(table).owner === FrameOwner.Kernel);
  }
  return count;
}

/** Takes each domain on from wherever its creation or its end had got to. */
export function resumeDomainList(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    onRecoveryProgress();
    if (losses[id] === Loss.Discarded) tellPeersOf(id);
    if (domain === null && domains.isReturning(id)) createDomain(id);
    if (domain === null || !domain.hasEnded) domains.setReturning(id, false);
    if (domain !== null) resume(domain);
    losses[id] = Loss.None;
  }
}

function resume(domain: Domain): void {
  if (domain.hasEnded) unboundWork.add(domain.teardown);
  else if (losses[domain.id] === Loss.Doomed) giveUp(domain);
  else if (domain.ownThreads > 0) return;
  else if (startedDomains[domain.id] !== domain.handle) finishCreating(domain);
  else if (domain.server.isServing) return;
  else if (wasAnyThreadExiting()) exitDomain(domain, 0);
  else giveUp(domain);
}

function wasAnyThreadExiting(): boolean {
  for (const hartRecord of hartRecords) {
    if (hartRecord.wasExiting) return true;
  }
  return false;
}

function finishCreating(domain: Domain): void {
  resetProgramData(domain.manifest);
  onDomainCreated(domain);
  record(RecordKind.DomainCreated, Scope.Domain, PLATFORM, domain.id, domain.handle);
  if (createFirstThread(domain) === null) giveUp(domain);
}

function tellPeersOf(id: u32): void {
  for (let other: u32 = 0; other < instance.domainCount; other++) {
    const peer = domains.find(other);
    if (peer !== null) peer.ports.raiseAllTo(id);
  }
}
