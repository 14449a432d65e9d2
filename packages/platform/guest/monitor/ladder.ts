// The last rung. It lies in the monitor so that it works when the kernel does not.

import { type Cause, ExitCode, RecordKind, Scope } from '../abi/index';
import { PLATFORM, record } from '../common/index';
import { recoverInstance } from './hooks';
import type { Instance } from './instance';

/** Offers a failure to the `instance` rung, and halts the instance if nothing takes it. */
export function escalateToInstance(instance: Instance, cause: Cause, reporter: u32, subject: u32): void {
  if (recoverInstance.used) record(RecordKind.Escalated, Scope.Instance, reporter, cause, subject);
  if (recoverInstance(instance, cause, subject)) return;
  record(RecordKind.Halted, Scope.Instance, reporter, cause, subject);
  instance.end(reporter === PLATFORM ? ExitCode.Panic : ExitCode.Stopped);
}

/** For failures that are found in the monitor. A caller that belongs to the instance parks afterwards. */
export function raiseInstanceFailure(instance: Instance, cause: Cause, reporter: u32, subject: u32): void {
  record(RecordKind.Detected, Scope.Instance, reporter, cause, subject);
  escalateToInstance(instance, cause, reporter, subject);
}
