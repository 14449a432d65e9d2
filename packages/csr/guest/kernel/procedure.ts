// The recovery procedure of the designated core: queue the four tasklets, make them visible, and acknowledge.

import {
  Attention,
  Cause,
  type Failure,
  type Hart,
  harts,
  HartSet,
  highWord,
  KERNEL_HARTS,
  onDeferred,
  onHartStart,
  onKernelRebuilt,
  onSignal,
  raiseFailure,
  recordMeasurement,
  recordStep,
  recoverHart,
  SbiExtension,
  Scope,
  thisHart,
} from '@faultline/platform/guest/kernel';
import { FduCall, Figure, Step, TASKLET_STEPS } from '../protocol';
import { CSR, faultyMask, removals } from './removal';
import { performThrough, queueSteps } from './steps';

/** Harts that have come out of a reboot or repair of the kernel, and have yet to look for removals that it cut short. */
const resuming = new HartSet();

function callFdu(call: FduCall, index: u32): u32 {
  return highWord(environmentCallWide(SbiExtension.Faultline + CSR, call, index));
}

/** In the event that the FDU sends, which reaches even a hart that spins on a lock of the dead one. */
function receiveReports(hart: Hart): void {
  for (
    let index = callFdu(FduCall.NextReport, 0);
    index < KERNEL_HARTS;
    index = callFdu(FduCall.NextReport, index + 1)
  ) {
    if (!faultyMask.has(index)) raiseFailure(Scope.Hart, Cause.HartDead, CSR, index);
    hart.interrupt(Attention.Deferred);
  }
}

/** The `hart` rung. Another detector may have raised the failure, so the FDU is told, and sees the removal through. */
function removeHart(failure: Failure): boolean {
  const index = failure.subject;
  if (failure.cause !== Cause.HartDead || index >= KERNEL_HARTS || index === thisHart().index) return false;
  callFdu(FduCall.Declare, index);
  if (!faultyMask.has(index)) removals[index].begin();
  return true;
}

/** @noinline */
function queueRecovery(hart: Hart): void {
  if (resuming.has(hart.index)) resumeRemovals(hart);
  if (faultyMask.isEmpty) return;
  for (
    let index = callFdu(FduCall.NextReport, 0);
    index < KERNEL_HARTS;
    index = callFdu(FduCall.NextReport, index + 1)
  ) {
    if (!faultyMask.has(index)) continue;
    queueSteps(removals[index], Step.MarkFaulty, TASKLET_STEPS, hart.tasklets);
    fence();
    recordStep(Scope.Hart, CSR, Step.Acknowledged, index);
    callFdu(FduCall.Acknowledge, index);
  }
}

/**
 * The queued steps may have gone with the old kernel, so they are performed directly. Every hart does so before it runs
 * a thread, or one might resume a victim from the registers that it had before the dead hart ran it.
 */
function resumeRemovals(hart: Hart): void {
  resuming.remove(hart.index);
  if (faultyMask.isEmpty) return;
  for (const removal of removals) {
    if (faultyMask.has(removal.index) && !removal.isComplete) performThrough(removal, Step.MigrateThreads);
  }
}

function joinDetection(hart: Hart): void {
  if (KERNEL_HARTS === 1) return;
  callFdu(FduCall.Enrol, 0);
  recordMeasurement(CSR, Figure.Watched, hart.index);
  resuming.add(hart.index);
}

function resumeAfterRepair(): void {
  for (const hart of harts) {
    if (!hart.isOnline) continue;
    resuming.add(hart.index);
    hart.request(Attention.Deferred);
  }
}

onHartStart.register(joinDetection);
onSignal.register(receiveReports);
recoverHart.register(removeHart);
onDeferred.register(queueRecovery);
onKernelRebuilt.register(resumeAfterRepair);
