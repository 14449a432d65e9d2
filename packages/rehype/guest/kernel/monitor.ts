import { askMonitor, highWord, instance, MonitorFunction, SbiExtension } from '@faultline/platform/guest/kernel';
import { MonitorCall } from '../protocol';
import { REHYPE } from './options';

const EXTENSION = SbiExtension.Faultline + REHYPE;

export function catchExceptions(handler: u32, context: u32, stackTop: u32, kernelPointer: u32): void {
  environmentCall(EXTENSION, MonitorCall.CatchExceptions, handler, context, stackTop, kernelPointer);
}

/** The index of this hart, from no register or memory that the failure may have reached. */
export function identifyHart(): u32 {
  return highWord(environmentCallWide(EXTENSION, MonitorCall.Identify));
}

/** What the failure handler itself goes by, and a boot would set up: the kernel's mappings, and where it runs. */
export function mendFoundations(): void {
  const manifest = highWord(environmentCallWide(EXTENSION, MonitorCall.MendMappings));
  const isRight =
    addressOf(instance.manifest) === manifest &&
    instance.ticksPerMicrosecond === askMonitor(MonitorFunction.Timebase) / 1_000_000 &&
    instance.timeoutScale === askMonitor(MonitorFunction.TimeoutScale);
  if (!isRight) instance.describe(manifest);
}

export function rebootKernel(): never {
  for (;;) environmentCall(EXTENSION, MonitorCall.Reboot);
}
