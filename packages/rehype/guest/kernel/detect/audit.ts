// Stalls that the watchdog cannot see, since every hart still serves its timers: a wake-up is lost, a domain's end never
// completes, or a call is restarted for ever. After each check of the watchdog a hart looks for states that a working
// kernel passes through quickly. It takes no lock, so it must find the same one again a little later.

import {
  advanceWorkload,
  Attention,
  Cause,
  type Domain,
  domains,
  frames,
  type Hart,
  harts,
  HartSet,
  Hypercall,
  instance,
  KERNEL_HARTS,
  now,
  pickNextThread,
  raiseFatalFailure,
  Reg,
  Scope,
  thisHart,
  threads,
  ThreadState,
  Timer,
  wake,
} from '@faultline/platform/guest/kernel';
import { isInKernelPool } from '../addresses';
import { REHYPE } from '../options';
import { countThreadsOf } from '../reintegrate/threads';

/** Longer than it takes to validate a full page table. */
const SECOND_LOOK_MICROSECONDS = 1500;
/** Each trap from user mode overwrites `spill`. This word, left there, says that none has come since. */
const UNTOUCHED = 0x51e7_ce55;
const NOTHING = 0;

/** Harts that have run no thread for a whole period. */
const quietHarts = new HartSet();

export class Audit extends Timer {
  private suspect: u32 = NOTHING;

  /** On the hart itself, with no lock held. */
  look(hart: Hart): void {
    if (hart.spill[1] === UNTOUCHED && hart.runQueue.current === null) quietHarts.add(hart.index);
    else quietHarts.remove(hart.index);
    hart.spill[1] = UNTOUCHED;
    if (this.isArmed) return;

    // Of the harts that find the instance still, one acts.
    const isStill = areAllQuiet() && atomicSwap(locationOf(quietHarts.words[0]), 0) !== 0;
    this.suspect = isStill ? findStalled() : findRefusal(hart);
    if (isStill) nudge();
    if (this.suspect !== NOTHING) this.arm(now() + instance.timeoutTicks(SECOND_LOOK_MICROSECONDS));
  }

  expire(): void {
    const hart = thisHart();
    if (findRefusal(hart) === this.suspect || (areAllIdle() && findStalled() === this.suspect)) {
      raiseFatalFailure(Scope.Kernel, Cause.Hang, REHYPE, hart.index);
    }
  }
}

export const audits = objects(KERNEL_HARTS, () => new Audit());

function areAllIdle(): boolean {
  for (const hart of harts) {
    if (hart.isOnline && hart.runQueue.current !== null) return false;
  }
  return true;
}

function areAllQuiet(): boolean {
  for (const hart of harts) {
    if (hart.isOnline && !(quietHarts.has(hart.index) && hart.spill[1] === UNTOUCHED)) return false;
  }
  return areAllIdle();
}

/** A domain cannot tell any of this. Each thread asks for what it waits for again, and sets its timer anew. */
function nudge(): void {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread !== null) wake(thread);
  }
  for (const hart of harts) {
    if (hart.isOnline) hart.request(Attention.All);
  }
  advanceWorkload();
}

/**
 * A reason for which the hart's thread would call again for ever: it seems to be in an invocation, and may not end; or
 * it waits for a validation. Xen spins for that, and its watchdog sees it.
 */
function findRefusal(hart: Hart): u32 {
  const thread = hart.runQueue.current;
  if (thread === null) return NOTHING;
  const invocation = addressOf(thread.invocation);
  if (invocation !== 0 && !isInKernelPool(invocation)) return addressOf(thread);
  const call = thread.frame.registers[Reg.A7];
  if (call !== Hypercall.PagePin && call !== Hypercall.TableAttach) return NOTHING;
  const frame = frames.find(thread.argument(call === Hypercall.PagePin ? 0 : 1));
  return frame !== null && frame.typeCount > 0 && !frame.isValidated ? addressOf(frame) : NOTHING;
}

/** A word that stands for something that cannot last while every hart is idle. */
function findStalled(): u32 {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null) continue;
    if (!isInKernelPool(addressOf(thread))) return addressOf(thread);
    // Another scheduler may hold a thread back, and all else may be waiting for that one.
    if (pickNextThread.used && thread.state === ThreadState.Ready) return NOTHING;
    if (thread.state !== ThreadState.Blocked || thread.space.shootdown.isActive) return addressOf(thread);
  }
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    if (domain === null ? domains.isReturning(id) : !isLiving(domain, id)) return id + 1;
  }
  return NOTHING;
}

function isLiving(domain: Domain, id: u32): boolean {
  if (!isInKernelPool(addressOf(domain)) || domain.id !== id || domain.hasEnded) return false;
  return domain.server.isServing || countThreadsOf(domain) > 0;
}
