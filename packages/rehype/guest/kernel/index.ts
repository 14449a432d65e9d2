// ReHype's place on the kernel's hooks.

import {
  adoptDomains,
  adoptMemory,
  BootMode,
  type Hart,
  onDeferred,
  onDomainDestroyed,
  onEarlyBoot,
  onFailure,
  onHartStart,
  onHypercallBegin,
  onHypercallCommit,
  onHypercallEnd,
  onKernelLeave,
  onLockCreated,
  onLockDestroyed,
  onSignal,
  onThreadCreated,
  onWatchdog,
  recordMeasurement,
  recoverDomain,
  recoverKernel,
  MAX_DOMAINS,
  zeroWords,
} from '@faultline/platform/guest/kernel';
import { Figure } from '../protocol';
import { watchExceptions } from './detect/exceptions';
import { armWatchdogTimer, checkProgress, watchForHangs } from './detect/watchdog';
import { logBegin, logCommit, logThreadCreated } from './log/record';
import { LOG, MICRORESET, NMI_IPI, REHYPE, REINIT_LOCKS, RESTART_DOMAINS } from './options';
import { deferredWork } from './preserve/deferred-work';
import { handleFailure } from './preserve/failure-handler';
import { markBegin, markEnd } from './preserve/hypercall-mark';
import { forgetHeapLocks, trackLock, untrackLock } from './preserve/locks';
import { discardSavedTables, takeTablesBack } from './preserve/static-data';
import { stopWhenAsked, stopWhenSignalled } from './preserve/stop-harts';
import { markLeaving } from './preserve/thread-state';
import { noteStarted, startedDomains } from './reintegrate/domains';
import { beginRebuilding, rebuildMemory, resumeDomains } from './reintegrate/rebuild';
import { noteDomainFailure, noteEnd, noteWideFailure } from './reintegrate/restart-domains';
import { hartRecords, Phase, recovery } from './state';

const FIRST = -1000;
const LAST = 1000;

function isMicroreboot(): boolean {
  return !MICRORESET && recovery.phase === Phase.Rebuilding;
}

function beginBoot(mode: BootMode): void {
  if (isMicroreboot()) beginRebuilding();
  else if (mode === BootMode.Warm) forgetFailedKernel();
}

/** A higher rung has booted the kernel, which starts its domains afresh. */
function forgetFailedKernel(): void {
  recovery.enter(Phase.Unprotected);
  for (const record of hartRecords) record.clear();
  if (!MICRORESET) discardSavedTables();
  if (REINIT_LOCKS) forgetHeapLocks();
  deferredWork.discard();
  zeroWords(addressOf(startedDomains), MAX_DOMAINS * 4);
}

function bootAroundMemory(): boolean {
  if (!isMicroreboot()) return false;
  takeTablesBack();
  rebuildMemory();
  return true;
}

function bootAroundDomains(): boolean {
  if (!isMicroreboot()) return false;
  resumeDomains();
  return true;
}

function startDetectors(hart: Hart): void {
  watchExceptions(hart);
  watchForHangs(hart);
  recovery.protect();
  recordMeasurement(REHYPE, Figure.Watched, hart.index);
}

// Detect.
onHartStart.register(startDetectors);
onWatchdog.register(checkProgress);
onDeferred.register(armWatchdogTimer);

// Preserve.
onKernelLeave.register(markLeaving, LAST);
onHypercallBegin.register(markBegin, LAST);
onHypercallEnd.register(markEnd, FIRST);
onThreadCreated.register(noteStarted, FIRST);
onDeferred.register(stopWhenAsked, FIRST);
if (NMI_IPI) onSignal.register(stopWhenSignalled, FIRST);
if (REINIT_LOCKS) {
  onLockCreated.register(trackLock);
  onLockDestroyed.register(untrackLock);
}
if (LOG) {
  onHypercallBegin.register(logBegin);
  onHypercallCommit.register(logCommit);
  onThreadCreated.register(logThreadCreated, FIRST);
}

// Reintegrate.
recoverKernel.register(handleFailure);
onEarlyBoot.register(beginBoot, FIRST);
adoptMemory.register(bootAroundMemory, FIRST);
adoptDomains.register(bootAroundDomains, FIRST);
if (RESTART_DOMAINS) {
  onFailure.register(noteWideFailure);
  recoverDomain.register(noteDomainFailure, LAST);
  onDomainDestroyed.register(noteEnd);
}
