// ReHype's place on the kernel's hooks.

import {
  adoptDomains,
  adoptMemory,
  BootMode,
  frames,
  type Hart,
  MAX_DOMAINS,
  onBoot,
  onDeferred,
  onDomainDestroyed,
  onEarlyBoot,
  onFailure,
  onHartStart,
  onHypercallBegin,
  onHypercallCommit,
  onHypercallEnd,
  onLockCreated,
  onLockDestroyed,
  onRecoveryProgress,
  onSignal,
  onThreadCreated,
  onWatchdog,
  recordMeasurement,
  recoverDomain,
  recoverKernel,
  zeroWords,
} from '@faultline/platform/guest/kernel';
import { Figure } from '../protocol';
import { watchExceptions } from './detect/exceptions';
import { armWatchdogTimer, checkProgress, noteProgress, watchForHangs } from './detect/watchdog';
import { logBegin, logCommit, logSpawn } from './log/record';
import { CHECKS, LOG, MICRORESET, NMI_IPI, REHYPE, REINIT_LOCKS, RESTART_DOMAINS } from './options';
import { clearNotes, handleFailure, prepareForFailure } from './preserve/failure-handler';
import { clearMark, markBegin, markCommit, MARKS_AHEAD, markServed, markSpawn } from './preserve/hypercall-mark';
import { forgetHeapLocks, trackLock, untrackLock } from './preserve/locks';
import { takeTablesBack } from './preserve/static-data';
import { stopWhenAsked, stopWhenSignalled } from './preserve/stop-harts';
import { MARKS_COMMITS } from './reintegrate/committed-calls';
import { noteStarted, startedDomains } from './reintegrate/domains';
import { eraseOldRecords } from './reintegrate/pools';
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
  clearNotes();
  if (REINIT_LOCKS) forgetHeapLocks();
  zeroWords(addressOf(startedDomains), MAX_DOMAINS * 4);
}

function prepareFreshPools(_mode: BootMode): void {
  if (isMicroreboot()) return;
  eraseOldRecords(frames.kernelPool);
  eraseOldRecords(frames.domainPool);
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
  markServed();
  watchExceptions(hart);
  watchForHangs(hart);
  recovery.protect();
  recordMeasurement(REHYPE, Figure.Watched, hart.index);
}

// Detect.
onHartStart.register(startDetectors);
onWatchdog.register(checkProgress);
onRecoveryProgress.register(noteProgress);
onDeferred.register(armWatchdogTimer);

// Preserve.
onHypercallEnd.register((_thread) => markServed(), FIRST);
if (MARKS_AHEAD) {
  onHypercallBegin.register(markBegin, LAST);
  onHypercallEnd.register(clearMark, FIRST);
}
if (MARKS_COMMITS) {
  onHypercallCommit.register(markCommit);
  onThreadCreated.register(markSpawn, FIRST);
}
if (CHECKS) onFailure.register(prepareForFailure, FIRST);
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
  onThreadCreated.register(logSpawn, FIRST);
}

// Reintegrate.
recoverKernel.register(handleFailure);
onEarlyBoot.register(beginBoot, FIRST);
if (CHECKS) onBoot.register(prepareFreshPools, FIRST);
adoptMemory.register(bootAroundMemory, FIRST);
adoptDomains.register(bootAroundDomains, FIRST);
if (RESTART_DOMAINS) {
  onFailure.register(noteWideFailure);
  recoverDomain.register(noteDomainFailure, LAST);
  onDomainDestroyed.register(noteEnd);
}
