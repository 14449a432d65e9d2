import { highWord, SbiExtension } from '@faultline/platform/guest/kernel';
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

export function rebootKernel(): never {
  for (;;) environmentCall(EXTENSION, MonitorCall.Reboot);
}
