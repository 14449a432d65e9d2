// Another mechanism may be recovering the kernel. That takes longer than a heartbeat, and no timer runs meanwhile.

import { type Failure, onFailure, onRecoveryProgress, SbiExtension, Scope } from '@faultline/platform/guest/kernel';
import { MOSSCA } from '../abi/identity';
import { MonitorCall, TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';

/** Well within any time-out, and seldom enough for the budget of a node's heartbeat. */
const LEAST_GAP_TICKS = 200 * TICKS_PER_MICROSECOND;
/** Before a handler that never returns. */
const FIRST = -10_000;

/** @persistent */
let toldAt: u32 = 0;

function askForPatience(): void {
  if (clock() - toldAt < LEAST_GAP_TICKS) return;
  toldAt = clock();
  environmentCall(SbiExtension.Faultline + MOSSCA, MonitorCall.Progress);
}

function noteFailure(failure: Failure): void {
  if (failure.scope >= Scope.Hart) askForPatience();
}

onFailure.register(noteFailure, FIRST);
onRecoveryProgress.register(askForPatience);
