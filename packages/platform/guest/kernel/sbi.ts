// Calls to the monitor. Harts are named by their index in the instance.

import { HartFunction, MonitorFunction, SbiError, SbiExtension } from '../abi/index';
import { highWord } from '../common/index';
import { instance } from './instance';

export function callMonitor(functionId: MonitorFunction, a0: u32 = 0, a1: u32 = 0, a2: u32 = 0): SbiError {
  return environmentCall(SbiExtension.Faultline, functionId, a0, a1, a2) as SbiError;
}

export function askMonitor(functionId: MonitorFunction): u32 {
  return highWord(environmentCallWide(SbiExtension.Faultline, functionId));
}

export function sendIpis(mask: u32, firstIndex: u32): void {
  environmentCall(SbiExtension.Ipi, 0, mask, instance.firstHart + firstIndex);
}

export function startHart(index: u32, entry: u32): boolean {
  const id = instance.firstHart + index;
  return environmentCall(SbiExtension.Harts, HartFunction.Start, id, entry, index) === SbiError.None;
}

/** Parks the calling hart in the monitor. */
export function stopThisHart(): never {
  for (;;) environmentCall(SbiExtension.Harts, HartFunction.Stop);
}

/** A `HartStatus`, or a negative error for a hart that is retired. */
export function hartStatus(index: u32): i32 {
  const answer = environmentCallWide(SbiExtension.Harts, HartFunction.Status, instance.firstHart + index);
  return i32(answer) < 0 ? i32(answer) : i32(highWord(answer));
}

/** Stops a hart whatever it is running, for good. */
export function retireHart(index: u32): void {
  callMonitor(MonitorFunction.HartRetire, instance.firstHart + index);
}

export function finishInstance(exitCode: u32): never {
  for (;;) callMonitor(MonitorFunction.Finish, exitCode);
}
