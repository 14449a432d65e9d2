// Reinitialize locks. A boot frees the locks in static data. All others are tracked from their creation, to be freed
// with them.

import { harts, KERNEL_BASE, KERNEL_HARTS, type Hart, type SpinLock, UNLOCKED } from '@faultline/platform/guest/kernel';
import { isPersistent, isReloaded, isWithin } from '../addresses';
import { MICRORESET } from '../options';
import { isKept } from '../reintegrate/census';
import { Phase, recovery } from '../state';

/** Above three for each domain and one for each synchronisation object. A lock that finds no room is not tracked. */
const SLOTS = 512;
const EMPTY = 0;
/** No two blocks of the heap are closer than this. */
const HASH_SHIFT = 6;

/**
 * Addresses, by open hashing. Each is complemented, so that it does not keep a dead object on the heap.
 * @persistent
 */
const tracked = array<u32>(SLOTS);

export function trackLock(lock: SpinLock): void {
  const address = addressOf(lock);
  if (address >= KERNEL_BASE && isMadeAnew(address)) return;
  // A recovery builds some static objects again in place.
  if (MICRORESET && address >= KERNEL_BASE && recovery.phase === Phase.Rebuilding) untrackLock(lock);
  for (let probe = address >> HASH_SHIFT, end = probe + SLOTS; probe !== end; probe++) {
    if (compareAndSwap(locationOf(tracked[probe % SLOTS]), EMPTY, ~address) === EMPTY) return;
  }
}

/** No other hart writes a slot that is in use. */
export function untrackLock(lock: SpinLock): void {
  const address = addressOf(lock);
  for (let probe = address >> HASH_SHIFT, end = probe + SLOTS; probe !== end; probe++) {
    if (tracked[probe % SLOTS] !== ~address) continue;
    tracked[probe % SLOTS] = EMPTY;
    return;
  }
}

/** @inline */
function isMadeAnew(address: u32): boolean {
  return MICRORESET ? isWithin(address, addressOf(harts), KERNEL_HARTS * sizeOf<Hart>()) : isReloaded(address);
}

/** Frees the locks that still exist, by the census of the heap, and forgets the others. */
export function reinitializeLocks(): void {
  for (let slot: u32 = 0; slot < SLOTS; slot++) {
    if (tracked[slot] === EMPTY) continue;
    const address = ~tracked[slot];
    const exists = address % 4 === 0 && (isPersistent(address) || isReloaded(address) || isKept(address));
    if (exists) fromAddress<SpinLock>(address).word = UNLOCKED;
    else tracked[slot] = EMPTY;
  }
}

/** For a boot that makes a new heap. */
export function forgetHeapLocks(): void {
  for (let slot: u32 = 0; slot < SLOTS; slot++) {
    if (~tracked[slot] < KERNEL_BASE) tracked[slot] = EMPTY;
  }
}
