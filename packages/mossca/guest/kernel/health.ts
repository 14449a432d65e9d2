// The health monitor's part on each node: the errors of processes, and what is done about them.

import {
  Cause,
  type Domain,
  type Failure,
  loseDomain,
  raiseFailure,
  recordStep,
  Scope,
  thisHart,
} from '@faultline/platform/guest/kernel';
import { MOSSCA, RECOVERS } from '../abi/identity';
import { DomainWord, ErrorCode, HealthAction, MAX_PROCESSES, NodeStatus, Step } from '../abi/index';
import { clock } from '../common/clock';
import { node, settingOf } from './node';
import { handlerProcess, type Process, processOfThread, stopProcess } from './processes';

/**
 * For each `ErrorCode`, a mask of the processes whose error the handler has yet to see.
 * @persistent
 */
const unhandled = array<u32>(ErrorCode.Count);

/** Notes an error. Gives what is left to do, which is nothing once the error handler has it. */
function triage(domain: Domain, process: Process, code: ErrorCode): HealthAction {
  recordStep(Scope.Domain, MOSSCA, Step.Error, code | (process.index << 8));
  const action = settingOf(domain, DomainWord.Actions + code) as HealthAction;
  if (action !== HealthAction.Handler) return action;
  const handler = handlerProcess();
  if (handler === null || handler === process) return HealthAction.Restart;
  unhandled[code] |= 1 << process.index;
  handler.signal();
  return HealthAction.Ignore;
}

/** A partition that ends in a failure is loaded again, unless it is stopped here. */
export function leave(domain: Domain, action: HealthAction, cause: Cause): void {
  if (action === HealthAction.Stop) node.enter(NodeStatus.Stopped);
  loseDomain(domain, cause, MOSSCA);
}

export function raiseError(domain: Domain, process: Process, code: ErrorCode): void {
  const action = RECOVERS ? triage(domain, process, code) : HealthAction.Ignore;
  if (action === HealthAction.Ignore) return;
  if (action === HealthAction.Stop) node.enter(NodeStatus.Stopped);
  const cause = code === ErrorCode.DeadlineMissed ? Cause.MissedDeadline : Cause.Destroyed;
  raiseFailure(Scope.Domain, cause, MOSSCA, domain.id, domain);
}

export function nextError(): i32 {
  for (let code: u32 = 0; code < ErrorCode.Count; code++) {
    for (let index: u32 = 0; index < MAX_PROCESSES; index++) {
      if ((unhandled[code] & (1 << index)) === 0) continue;
      unhandled[code] &= ~(1 << index);
      return code | (index << 8);
    }
  }
  return -1;
}

export function forgetErrors(domain: Domain): void {
  if (!node.runs(domain)) return;
  for (let code: u32 = 0; code < ErrorCode.Count; code++) unhandled[code] = 0;
}

/** The `domain` rung. A process that traps cannot go on, whatever becomes of the others. */
export function recoverPartition(failure: Failure): boolean {
  const domain = failure.domain as Domain;
  if (!node.runs(domain)) return false;
  const thread = failure.cause === Cause.DomainTrap ? thisHart().runQueue.current : null;
  const process = thread === null ? null : processOfThread(thread);
  const action = process === null ? HealthAction.Restart : triage(domain, process, ErrorCode.MemoryViolation);
  if (action === HealthAction.Ignore) stopProcess(process as Process);
  else leave(domain, action, failure.cause);
  return true;
}

export function checkDeadline(domain: Domain, process: Process): void {
  const lateness = process.lateness(clock());
  if (lateness === 0) return;
  if (process.noteMiss()) raiseError(domain, process, ErrorCode.DeadlineMissed);
  if (lateness > settingOf(domain, DomainWord.Silence) && !domain.hasEnded) {
    raiseFailure(Scope.Domain, Cause.Hang, MOSSCA, domain.id, domain);
  }
}
