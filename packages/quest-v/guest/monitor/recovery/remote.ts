// Remote recovery: a replica in another sandbox takes over. The two swap roles, so the restored one is the next standby.

import { DomainField, DomainFlag, recordStep, Scope } from '@faultline/platform/guest/monitor';
import { QUEST_V, RECOVERS } from '../../abi/identity';
import { Doorbell, ReplicaWord, Step } from '../../abi/index';
import { type Sandbox, sandboxes } from '../sandbox';
import { replicaRecord, REPLICAS } from '../tables';
import { isResident, setResident, trustedDomain } from './image';

const FAILS_OVER = option<boolean>('quest-v.recoversRemotely');
export const ALL_SERVICES = 0xffff_ffff;

/** Whether any replica has taken over. */
export function failOver(sandbox: Sandbox, domain: u32): boolean {
  let hasMoved = false;
  for (let index: u32 = 0; FAILS_OVER && index < REPLICAS; index++) {
    const own = replicaRecord(index);
    const id = own[ReplicaWord.Domain];
    if (own[ReplicaWord.Sandbox] !== sandbox.index || (domain !== ALL_SERVICES && domain !== id)) continue;
    const replica = replicaRecord(index ^ 1);
    const standby = sandboxes[replica[ReplicaWord.Sandbox]];
    if (!isResident(sandbox, id) || !standby.isServing) continue;
    // In this order, so that the standby never finds the service in neither place.
    setResident(standby, replica[ReplicaWord.Domain], true);
    setResident(sandbox, id, false);
    standby.interrupts.ring(Doorbell.Takeover);
    recordStep(Scope.Instance, QUEST_V, Step.FailOver, standby.index);
    hasMoved = true;
  }
  return hasMoved;
}

/** Whether the sandbox has the replica of a service that is still at work, and that the workload waits for. */
export function standsBy(sandbox: Sandbox): boolean {
  for (let index: u32 = 0; FAILS_OVER && index < REPLICAS; index++) {
    if (replicaRecord(index ^ 1)[ReplicaWord.Sandbox] !== sandbox.index) continue;
    const home = sandboxes[replicaRecord(index)[ReplicaWord.Sandbox]];
    const id = replicaRecord(index)[ReplicaWord.Domain];
    const isAwaited = (trustedDomain(home, id)[DomainField.Flags] & DomainFlag.Awaited) !== 0;
    if (isAwaited && isResident(home, id) && !home.instance.hasEnded) return true;
  }
  return false;
}

/** Has the sandboxes that stand by for this one ask again whether they are needed. */
export function relieveReplicas(sandbox: Sandbox): void {
  for (let index: u32 = 0; RECOVERS && index < REPLICAS; index++) {
    if (replicaRecord(index)[ReplicaWord.Sandbox] !== sandbox.index) continue;
    sandboxes[replicaRecord(index ^ 1)[ReplicaWord.Sandbox]].interrupts.ring(Doorbell.Takeover);
  }
}
