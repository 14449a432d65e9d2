// The kernel runs with interrupts off, so a lock needs to keep out other harts only. Event handlers take no lock.
//
// Order, outermost first: inheritance; wait queues (which guard their objects) and domains; interrupt routes; heap;
// frames; cross-hart calls and RCU; run queues, by hart; timers and job queues.

import { thisHart } from './hart';
import { acquireLock, onLockContended, onLockCreated, onLockDestroyed, releaseLock } from './hooks';
import { assert } from './panic';

export const UNLOCKED = 0;

export class SpinLock {
  /**
   * The owner's `lockName`, or `UNLOCKED`.
   * @atomic
   */
  word: u32 = UNLOCKED;

  constructor() {
    onLockCreated(this);
  }

  acquire(): void {
    acquireLock(this);
  }

  release(): void {
    releaseLock(this);
  }

  /** Called before the memory of a lock on the heap is freed. */
  destroy(): void {
    onLockDestroyed(this);
  }
}

export function spinUntilAcquired(lock: SpinLock): void {
  const name = thisHart().lockName;
  // The first try stands apart, so that a free lock pays for nothing that the loop needs.
  const owner = compareAndSwap(locationOf(lock.word), UNLOCKED, name);
  if (owner === UNLOCKED) return;
  assert(owner !== name, 'SpinLock.acquire: already held by this hart');
  do {
    while (lock.word !== UNLOCKED) onLockContended(lock);
  } while (compareAndSwap(locationOf(lock.word), UNLOCKED, name) !== UNLOCKED);
}

export function releaseOwned(lock: SpinLock): void {
  assert(atomicSwap(locationOf(lock.word), UNLOCKED) === thisHart().lockName, 'SpinLock.release: not the owner');
}
