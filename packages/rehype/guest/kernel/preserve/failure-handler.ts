// The `kernel` rung.

import { Cause, EVENT_STACK_BYTES, type Failure, harts, Reg, STACK_BYTES } from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { isWithin } from '../addresses';
import { exceptionContexts } from '../detect/exceptions';
import { identifyHart } from '../monitor';
import { FIX_STACK_POINTER, RESTART_DOMAINS } from '../options';
import { restarts } from '../reintegrate/restart-domains';
import { continueOn, hartRecords, Phase, recovery, stackTopOf, step } from '../state';
import { attempts } from './attempts';
import { restartKernel } from './restart';
import { askHartsToStop, awaitStop } from './stop-harts';
import { saveThreadState } from './thread-state';

export function handleFailure(failure: Failure): boolean {
  // A domain that has trapped would do so again under a new kernel.
  if (recovery.phase === Phase.Unprotected || failure.cause === Cause.DomainTrap) return false;
  const index = identifyHart();
  setThreadPointer(addressOf(harts[index]));

  const isRebuilding = recovery.phase === Phase.Rebuilding;
  if (!isRebuilding) saveFailedHart(index);
  if (recovery.begin()) {
    step(Step.Handled);
    attempts.begin(failure, index);
    if (RESTART_DOMAINS) restarts.noteFailure(false);
    askHartsToStop(index);
  } else if (recovery.coordinator === index) {
    attempts.relapse(failure);
  }
  const next = isRebuilding ? restartKernel : awaitStop;
  return FIX_STACK_POINTER ? continueOn(index, stackTopOf(index), next) : next(index);
}

/** The thread's registers are in the outermost context: that of an event, if the failure came in its handler. */
export function saveFailedHart(index: u32): void {
  const exception = hartRecords[index].hasTrapped ? exceptionContexts[index] : null;
  const stack = exception === null ? stackPointer() : exception.frame.registers[Reg.Sp];
  const wasInEvent = isWithin(stack, stackTopOf(index) - STACK_BYTES, EVENT_STACK_BYTES + 1);
  saveThreadState(index, wasInEvent ? harts[index].eventContext : exception);
}
