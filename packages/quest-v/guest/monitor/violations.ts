// Detection: an access that PMP or the ring checks have refused.

import {
  board,
  Cause,
  Csr,
  delegateException,
  interruptedPrivilege,
  MACHINE_HARTS,
  type MonitorHart,
  now,
  park,
  Privilege,
  raiseInstanceFailure,
  record,
  RecordKind,
  Scope,
} from '@faultline/platform/guest/monitor';
import { QUEST_V, RECOVERS } from '../abi/identity';
import { sandboxOf } from './sandbox';

/** A kernel that offends again this soon is not coping by itself. */
const RELAPSE_MICROSECONDS = 1000;

const relapseEnds = array<u64>(MACHINE_HARTS);

/** The access did no harm, so the narrowest rung that can deal with the offender is asked first. */
export function handleViolation(hart: MonitorHart, cause: u32): void {
  const isUser = interruptedPrivilege() === Privilege.User;
  if (RECOVERS) {
    const address = csrRead(Csr.Mtval);
    if (!isUser && !kernelGetsChance(hart)) {
      raiseInstanceFailure(hart.instance, Cause.Violation, QUEST_V, address);
      park(hart);
    }
    record(RecordKind.Detected, isUser ? Scope.Domain : Scope.Kernel, QUEST_V, Cause.Violation, address);
  }
  delegateException(hart, cause);
}

function kernelGetsChance(hart: MonitorHart): boolean {
  const time = now();
  if (!sandboxOf(hart).recoversItself || time < relapseEnds[hart.id]) return false;
  relapseEnds[hart.id] = time + board.timeoutTicks(RELAPSE_MICROSECONDS);
  return true;
}
