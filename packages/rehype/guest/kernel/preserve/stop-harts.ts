// The boot hart stops all the others, and each saves its thread's state as it stops. They are asked by an ordinary IPI
// first, which lets a hart finish its hypercall. One that spins on a lock of the failed hart never takes that IPI.

import {
  acknowledgeEvent,
  Attention,
  type Hart,
  harts,
  HartStatus,
  hartStatus,
  instance,
  KERNEL_HARTS,
  now,
  onlineHarts,
  retireHart,
  signalHart,
  stopThisHart,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { identifyHart } from '../monitor';
import { NMI_ACK, NMI_IPI } from '../options';
import { continueOn, Fate, hartRecords, NOBODY, Phase, recovery, stackTopOf, step } from '../state';
import { attempts } from './attempts';
import { saveFailedHart } from './failure-handler';
import { restartKernel } from './restart';
import { noteThread } from './thread-state';

/** Enough for all but the longest hypercalls. */
const GRACE_MICROSECONDS = 60;
/** A hart that takes no NMI for this long is dead. It may be busy in the monitor until then. */
const SILENCE_MICROSECONDS = 2000;

/** When the harts that have not stopped get the NMI. */
let graceEnd: u64 = 0n;

/** @persistent */
export const retiredHarts = array<boolean>(KERNEL_HARTS);

export function askHartsToStop(self: u32): void {
  graceEnd = now() + instance.timeoutTicks(GRACE_MICROSECONDS);
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
    if (index !== self) harts[index].interrupt(Attention.Deferred);
  }
}

/**
 * The ordinary IPI.
 * @noinline
 */
export function stopWhenAsked(_hart: Hart): void {
  if (recovery.phase !== Phase.Stopping) return;
  const index = identifyHart();
  noteThread(index, Fate.Spared);
  stop(index);
}

/** The NMI. */
export function stopWhenSignalled(_hart: Hart): void {
  if (recovery.phase !== Phase.Stopping) return;
  const index = identifyHart();
  if (recovery.coordinator === index) return;
  if (!hartRecords[index].isStandingBy) step(Step.Interrupted, index);
  saveFailedHart(index);
  stop(index);
}

function stop(index: u32): never {
  if (index !== bootHart() || !recovery.claim(index)) stopThisHart();
  leaveEvent();
  return continueOn(index, stackTopOf(index), stopOthers);
}

/** For a hart that has found a failure. It stands by until it is stopped, in case the boot hart is the one that is dead. */
export function awaitStop(index: u32): never {
  leaveEvent();
  if (index !== bootHart()) {
    hartRecords[index].isStandingBy = true;
    awaitCoordinator(graceEnd);
    if (NMI_IPI && recovery.coordinator === NOBODY) signalHart(bootHart());
    awaitCoordinator(now() + instance.timeoutTicks(SILENCE_MICROSECONDS));
  }
  if (recovery.claim(index)) stopOthers(index);
  if (!NMI_IPI) stopThisHart();
  for (;;) waitForInterrupt();
}

/** NMI "ack": a hart that has found a hang is still in the watchdog's handler, where no other event can reach it. */
export function leaveEvent(): void {
  if (NMI_ACK) acknowledgeEvent();
}

function awaitCoordinator(deadline: u64): void {
  while (recovery.coordinator === NOBODY && now() < deadline);
}

/** The first that has not been retired. */
function bootHart(): u32 {
  let index: u32 = 0;
  while (index < KERNEL_HARTS - 1 && hartStatus(index) < 0) index++;
  return index;
}

function isRunning(index: u32): boolean {
  const status = hartStatus(index);
  return status >= 0 && status !== HartStatus.Stopped;
}

function stopOthers(self: u32): never {
  attempts.admit();
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
    if (index === self) continue;
    while (!hartRecords[index].isStandingBy && isRunning(index) && now() < graceEnd);
    if (NMI_IPI && isRunning(index)) signalHart(index);
  }
  const deadline = now() + instance.timeoutTicks(SILENCE_MICROSECONDS);
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
    if (index === self) continue;
    while (isRunning(index) && now() < deadline);
    if (isRunning(index)) retire(index);
    if (hartStatus(index) < 0) noteThread(index, Fate.Lost);
  }
  step(Step.Stopped);
  recovery.enter(Phase.Rebuilding);
  return restartKernel(self);
}

/** Only an NMI that goes unanswered shows that a hart is dead, and no kernel can boot beside one that may be running. */
function retire(index: u32): void {
  if (!NMI_IPI) attempts.giveUp();
  step(Step.Retired, index);
  retireHart(index);
  onlineHarts.remove(index);
  retiredHarts[index] = true;
  // If it did save its thread, it may have been dying as it did.
  if (hartRecords[index].hasFate) hartRecords[index].fate = Fate.Lost;
}
