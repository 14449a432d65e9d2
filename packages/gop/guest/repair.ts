// The slow path, and the only one with a lock.
import { examine } from './codes/index';
import { type Code, Correction, Finding, type Span } from './codes/span';
import { CLEAN, type Presence, UNSEALED } from './presence';
import { onCorrected, onUncorrectable } from './reports';

/**
 * The holder may be dead, or be the very code that an event has interrupted, and the lock's word may have flipped.
 * So the wait ends. That is safe, as each correction is a compare-and-swap: the lock only saves doing the work twice.
 */
const MOST_SPINS = 100_000;

let repairLock: u32 = 0;

function correctAll(code: Code, span: Span, count: u32, room: u32, presence: Presence): Finding {
  const correction = onStack(new Correction());
  let outcome = Finding.Sound;
  for (let round: u32 = 0; round <= count + room; round++) {
    const version = presence.version;
    if (!presence.isUnchangedSince(version)) return outcome;
    const finding = examine(code, span, count, room, correction);
    // What was read while a writer came by proves nothing.
    if (finding === Finding.Sound || !presence.isUnchangedSince(version)) return outcome;
    if (finding === Finding.Uncorrectable) break;
    compareAndSwap(locationOf(span[correction.index]), correction.seen, correction.right);
    outcome = Finding.WrongWord;
  }
  // Whatever handles the failure may well use this object, and must not raise it again.
  return compareAndSwap(locationOf(presence.dirty), CLEAN, UNSEALED) === CLEAN ? Finding.Uncorrectable : outcome;
}

/** @noinline */
export function repairObject(code: Code, span: Span, count: u32, room: u32, presence: Presence): void {
  presence.repairCounter();
  for (let spins = 0; atomicSwap(locationOf(repairLock), 1) !== 0 && spins < MOST_SPINS;) spins++;
  const outcome = correctAll(code, span, count, room, presence);
  atomicSwap(locationOf(repairLock), 0);
  if (outcome === Finding.WrongWord) onCorrected(addressOf(span));
  if (outcome === Finding.Uncorrectable) onUncorrectable(addressOf(span));
}

/** As a check, but it reads the copies too. */
export function scrubObject(code: Code, span: Span, count: u32, room: u32, presence: Presence): void {
  if (presence.counter !== 0) presence.repairCounter();
  const version = presence.version;
  if (presence.counter !== 0 || !presence.isUnchangedSince(version)) return;
  const finding = examine(code, span, count, room, onStack(new Correction()));
  if (finding !== Finding.Sound && presence.isUnchangedSince(version)) repairObject(code, span, count, room, presence);
}
