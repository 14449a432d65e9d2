// Semaphores, mutexes and mailboxes. Their waiters come back by themselves, and lend their priority again as they do.

import {
  indexOfHandle,
  type Job,
  Link,
  Mailbox,
  Mutex,
  onRecoveryProgress,
  Semaphore,
  SyncKind,
  type SyncObject,
  syncObjects,
} from '@faultline/platform/guest/kernel';
import { CHECKS } from '../options';
import { couldBeBlock, keep } from './census';
import { isListed } from './domains';
import { isReportedCorrupt } from './losses';
import { isAdopted } from './threads';
import { isInKernelPool } from '../addresses';

export function adoptObjects(): void {
  if (CHECKS) syncObjects.findEnd();
  for (let index: u32 = 0; index < syncObjects.end; index++) {
    const object = syncObjects.at(index);
    if (object === null) continue;
    onRecoveryProgress();
    // Whoever uses an object that has been dropped is told that it is gone.
    if (CHECKS && !isSound(object, index)) syncObjects.forget(index);
    else adopt(object);
  }
}

function bytesOf(object: SyncObject): u32 {
  if (object.kind === SyncKind.Semaphore) return sizeOf<Semaphore>();
  return object.kind === SyncKind.Mutex ? sizeOf<Mutex>() : sizeOf<Mailbox>();
}

function isSound(object: SyncObject, index: u32): boolean {
  const address = addressOf(object);
  if (!isInKernelPool(address) || object.kind > SyncKind.Mailbox || !couldBeBlock(address, bytesOf(object)))
    return false;
  return (
    !isReportedCorrupt(address, bytesOf(object)) && indexOfHandle(object.handle) === index && isListed(object.owner)
  );
}

/** An object's first word, which a fresh one of its kind has too. */
function restoreVtable(object: SyncObject): void {
  let model: SyncObject;
  if (object.kind === SyncKind.Semaphore) model = onStack(new Semaphore(object.owner, false, 0));
  else if (object.kind === SyncKind.Mutex) model = onStack(new Mutex(object.owner, false));
  else model = onStack(new Mailbox(object.owner, false, 1));
  store32(addressOf(object), load32(addressOf(model)));
  model.waiters.lock.destroy();
}

function adopt(object: SyncObject): void {
  keep(addressOf(object), bytesOf(object));
  if (CHECKS) restoreVtable(object);
  place(addressOf(object.link), new Link<Job>(object));
  object.markQueued(false);
  object.waiters.threads.forget();
  const holder = object.waiters.holder;
  if (object.kind !== SyncKind.Mutex || holder === null || !isAdopted(holder)) return object.waiters.setHolder(null);
  const mutex = object as Mutex;
  holder.heldMutexes.append(place(addressOf(mutex.heldLink), new Link<Mutex>(mutex)));
}
