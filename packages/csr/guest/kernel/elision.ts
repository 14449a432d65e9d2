// Lock elision: a critical section runs as a transaction and leaves the lock free, so a hart that dies in it has changed
// nothing and holds nothing. Reading the lock's word keeps the section apart from any that has fallen back on the lock.

import {
  acquireLock,
  onLockContended,
  releaseLock,
  releaseOwned,
  type SpinLock,
  spinUntilAcquired,
  UNLOCKED,
} from '@faultline/platform/guest/kernel';
import { LockClass } from '../protocol';
import { classOfLock } from './lost-locks';
import { isFaultyOwner } from './removal';
import { ownCounts, STATISTICS } from './statistics';
import {
  abortCode,
  abortTransaction,
  beginTransaction,
  commitTransaction,
  isInTransaction,
  mayCommitLater,
  STARTED,
} from './transactions';

const RETRIES = option<u32>('csr.retries');
const TIMER_RETRIES = option<u32>('csr.timerRetries');
/** Turns of a pause that grows with each retry, so that two sections do not abort each other in step. */
const BACKOFF_TURNS = 8;
const LONGEST_BACKOFF_TURNS = 256;

function retryLimit(lock: SpinLock): u32 {
  return classOfLock(lock) === LockClass.Timer ? TIMER_RETRIES : RETRIES;
}

/** @inline */
function elide(lock: SpinLock): void {
  const status = beginTransaction();
  if ((status | lock.word) !== 0) retry(lock, status);
}

/**
 * Returns in a transaction that has read the lock as free, or with the lock held.
 * @noinline
 */
function retry(lock: SpinLock, status: u32): void {
  // The abort names the owner, because the lock may be an inner one, of which the outermost section knows nothing.
  if (status === STARTED) abortTransaction(lock.word);
  const limit = retryLimit(lock);
  for (let retries: u32 = 0; ; retries++) {
    if (STATISTICS) ownCounts().countAbort();
    if (retries === limit || !mayCommitLater(status) || isFaultyOwner(abortCode(status))) break;
    backOff(retries);
    while (lock.word !== UNLOCKED) onLockContended(lock);
    status = beginTransaction();
    if (status !== STARTED) continue;
    if (lock.word === UNLOCKED) return;
    abortTransaction(lock.word);
  }
  if (STATISTICS) ownCounts().countFallback();
  spinUntilAcquired(lock);
}

function backOff(retries: u32): void {
  const turns = retries * BACKOFF_TURNS;
  for (let left = turns < LONGEST_BACKOFF_TURNS ? turns : LONGEST_BACKOFF_TURNS; left > 0; left--) fence();
}

/** @inline */
function commitOrRelease(lock: SpinLock): void {
  if (lock.word !== UNLOCKED) return releaseTaken(lock);
  commitTransaction();
  if (STATISTICS && !isInTransaction()) ownCounts().countCommit();
}

/** @noinline */
function releaseTaken(lock: SpinLock): void {
  releaseOwned(lock);
}

acquireLock.register(elide);
releaseLock.register(commitOrRelease);
