// The `kernel` rung.

import {
  Cause,
  EVENT_STACK_BYTES,
  type Failure,
  harts,
  KERNEL_HARTS,
  Reg,
  Scope,
  STACK_BYTES,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { isWithin } from '../addresses';
import { exceptionContext } from '../detect/exceptions';
import { identifyHart, mendFoundations } from '../monitor';
import { CHECKS, FIX_STACK_POINTER, MICRORESET, RESTART_DOMAINS } from '../options';
import { forgetLosses } from '../reintegrate/losses';
import { restarts } from '../reintegrate/restart-domains';
import { continueOn, hartRecords, Phase, recovery, stackTopOf, step } from '../state';
import { attempts } from './attempts';
import { deferredWork } from './deferred-work';
import { restartKernel } from './restart';
import { discardSavedTables } from './static-data';
import { askHartsToStop, awaitStop, retiredHarts } from './stop-harts';
import { saveThreadState } from './thread-state';

/** Before any other handler. A narrower failure gets the same once it has climbed this far. */
export function prepareForFailure(failure: Failure): void {
  if (failure.scope >= Scope.Kernel) mendFoundations();
}

export function handleFailure(failure: Failure): boolean {
  // A domain that has trapped would do so again under a new kernel.
  if (recovery.phase === Phase.Unprotected || failure.cause === Cause.DomainTrap) return false;
  if (CHECKS && failure.scope < Scope.Kernel) mendFoundations();
  const index = identifyHart();
  setThreadPointer(addressOf(harts[index]));

  const isRebuilding = recovery.phase === Phase.Rebuilding;
  if (!isRebuilding) saveFailedHart(index);
  if (recovery.begin()) {
    step(Step.Handled);
    clearNotes();
    attempts.begin(failure, index);
    if (RESTART_DOMAINS) restarts.noteFailure(false);
    askHartsToStop(index);
  } else if (recovery.coordinator === index) {
    attempts.relapse(failure);
  }
  const next = isRebuilding ? restartKernel : awaitStop;
  return FIX_STACK_POINTER ? continueOn(index, stackTopOf(index), next) : next(index);
}

/** What a recovery notes for its later steps. Nothing that is found there now can be meant. */
export function clearNotes(): void {
  if (!MICRORESET) discardSavedTables();
  deferredWork.discard();
  forgetLosses();
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) retiredHarts[index] = false;
}

/** The thread's registers are in the outermost context: that of an event, if the failure came in its handler. */
export function saveFailedHart(index: u32): void {
  const exception = hartRecords[index].hasTrapped ? exceptionContext(index) : null;
  const stack = exception === null ? stackPointer() : exception.frame.registers[Reg.Sp];
  const wasInEvent = isWithin(stack, stackTopOf(index) - STACK_BYTES, EVENT_STACK_BYTES + 1);
  saveThreadState(index, wasInEvent ? harts[index].eventContext : exception);
}
