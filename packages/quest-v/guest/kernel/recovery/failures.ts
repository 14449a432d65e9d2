// The `domain` rung: what is decided at a component's failure. The work is left to the recovery thread.

import {
  Cause,
  type Domain,
  DomainFlag,
  type Failure,
  loseDomain,
  passUp,
  record,
  RecordKind,
  Scope,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { MonitorCall, Role } from '../../abi/index';
import { components, hasRole, Repair } from '../components';
import { askOwnMonitor } from '../monitor';
import { wakeRecoveryThread } from './recovery-thread';

const RESTARTS_SYSTEM = option<boolean>('quest-v.restartsSystem');
/** A component that fails more often than this probably suffers from damage outside itself. */
const MAX_COMPONENT_FAILURES = 2;

export function recoverComponent(failure: Failure): boolean {
  const domain = failure.domain as Domain;
  const isVital = domain.is(DomainFlag.Probe) || hasRole(domain.id, Role.RecoveryThread);
  if (!isVital && !hasRole(domain.id, Role.Restartable)) return false;
  if (isVital || !mayRepair(domain.id)) {
    failure.widen(Scope.Instance);
    return false;
  }
  const component = components[domain.id];
  if (component.checkpointedThread !== 0) {
    component.repair = Repair.RollBack;
    component.hold(true);
    wakeRecoveryThread();
  } else {
    restartComponent(domain, failure.cause);
  }
  return true;
}

/** A component that exits with an error has found a failure by itself. */
export function recoverFromExit(domain: Domain): void {
  if (domain.status <= 0 || !hasRole(domain.id, Role.Restartable)) return;
  record(RecordKind.Detected, Scope.Domain, QUEST_V, Cause.Corruption, domain.id);
  if (!mayRepair(domain.id)) passUp(Scope.Instance, Cause.Corruption, QUEST_V, domain.id);
  restartComponent(domain, Cause.Corruption);
}

/** If a replica takes over, the component is restored all the same, to stand by in its turn. */
export function restartComponent(domain: Domain, cause: Cause): void {
  components[domain.id].repair = Repair.Restore;
  components[domain.id].checkpointedThread = 0;
  loseDomain(domain, cause, QUEST_V);
  if (hasRole(domain.id, Role.Replicated)) askOwnMonitor(MonitorCall.FailOver, domain.id);
  wakeRecoveryThread();
}

function mayRepair(id: u32): boolean {
  return !RESTARTS_SYSTEM && u32(++components[id].failures) <= MAX_COMPONENT_FAILURES;
}
