// Remote recovery: a replica in another sandbox takes over. The two swap roles, so the restored one is the next standby.

import { recordStep, Scope } from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../../abi/identity';
import { Doorbell, ReplicaWord, Step } from '../../abi/index';
import { type Sandbox, sandboxes } from '../sandbox';
import { replicaRecord, REPLICAS } from '../tables';
import { isResident, setResident } from './image';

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
    setResident(sandbox, id, false);
    setResident(standby, replica[ReplicaWord.Domain], true);
    standby.interrupts.ring(Doorbell.Takeover);
    recordStep(Scope.Instance, QUEST_V, Step.FailOver, standby.index);
    hasMoved = true;
  }
  return hasMoved;
}
