// Partition management.

import { exit, MAX_PRIORITY } from '@faultline/platform/guest/lib';
import { Call, HealthAction, ReturnCode } from '../abi/index';
import { callKernel } from '../common/domain';
import { shareStub } from './caller';
import { controls, createdProcesses, enterNormalMode, isInitializing, MAX_PRIORITY_VALUE } from './process-control';

export const enum OperatingMode {
  Idle,
  ColdStart,
  Normal,
}

export function GET_PARTITION_MODE(): OperatingMode {
  return isInitializing() ? OperatingMode.ColdStart : OperatingMode.Normal;
}

/**
 * `Normal` lets the started processes run, and does not return: this node's share of the partition has finished when
 * all have stopped. `ColdStart` has it loaded again, and `Idle` stops it for good.
 */
export function SET_PARTITION_MODE(mode: OperatingMode): ReturnCode {
  if (mode !== OperatingMode.Normal) {
    callKernel(Call.Leave, mode === OperatingMode.Idle ? HealthAction.Stop : HealthAction.Restart);
  }
  if (!isInitializing()) return ReturnCode.NoAction;
  if (createdProcesses() > 2) shareStub();
  callKernel(Call.Priority, 0, MAX_PRIORITY);
  enterNormalMode();
  for (let id: u32 = 1; id < createdProcesses(); id++) {
    if (controls[id].isStarted) controls[id].launch();
  }
  // From here on it runs only while no process does, and looks at each in turn until one pass finds all gone.
  callKernel(Call.Priority, 0, 0);
  for (let id: u32 = 1; id < createdProcesses(); id++) {
    const control = controls[id];
    if (control.priority <= MAX_PRIORITY_VALUE && control.awaitEnd()) id = 0;
  }
  return exit(0);
}
