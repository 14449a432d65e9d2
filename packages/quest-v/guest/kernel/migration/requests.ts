// Who wants to leave the sandbox. The migration thread takes one request at a time.

import { domains, FOREVER, instance, sleepUntil, Status, type Thread } from '@faultline/platform/guest/kernel';
import { MIGRATION_PORT, Role, VcpuPolicy } from '../../abi/index';
import { type Capsule, VcpuParameters } from '../../abi/structures';
import { findRole, hasRole, wakeThreads } from '../components';
import { vcpus } from '../vcpu/table';

export const MIGRATES = option<boolean>('quest-v.migrates');
const ANY_LOAD: u32 = 0xffff_ffff;

const enum Phase {
  None,
  Requested,
  Refused,
}

class Request {
  readonly parameters = new VcpuParameters();
  /** @raw */
  phase: Phase = Phase.None;
}

/** @persistent */
const requests = objects(MIGRATES ? option<u32>('quest-v.domainSlots') : 1, () => new Request());
let lastBalanced: u32 = 0;

/** Has the migration thread look for requests, and post a new offer. */
export function announceLoad(): void {
  const id = MIGRATES ? findRole(Role.MigrationThread) : -1;
  if (id >= 0) domains.find(u32(id))?.ports.raise(MIGRATION_PORT);
}

export function requestMigration(id: u32, parameters: VcpuParameters): void {
  if (!MIGRATES) return;
  requests[id].parameters.copyFrom(parameters);
  requests[id].phase = Phase.Requested;
  announceLoad();
}

/** For parameters that this sandbox cannot admit. The call blocks, and is restarted wherever the thread wakes up. */
export function awaitMigration(thread: Thread, parameters: VcpuParameters): i32 {
  const id = thread.home.id;
  if (!MIGRATES || !mayMigrate(id)) return Status.Denied;
  if (requests[id].phase === Phase.Refused) {
    requests[id].phase = Phase.None;
    return Status.Denied;
  }
  if (requests[id].phase === Phase.None) requestMigration(id, parameters);
  return sleepUntil(thread, FOREVER);
}

export function closeRequest(id: u32, isRefused: boolean): void {
  if (!MIGRATES) return;
  const domain = domains.find(id);
  // A domain without a VCPU made no call: it was not admitted when it was created.
  const hasCaller = requests[id].phase === Phase.Requested && vcpus.countOf(id) > 0;
  requests[id].phase = isRefused && hasCaller ? Phase.Refused : Phase.None;
  if (domain !== null && isRefused) wakeThreads(domain);
}

/** A domain that has asked to leave or, for balancing, the next in turn that could. Fills in what it needs. */
export function nextDeparture(capsule: Capsule, balances: boolean): i32 {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (requests[id].phase !== Phase.Requested || domains.find(id) === null) continue;
    capsule.vcpu.copyFrom(requests[id].parameters);
    capsule.loadLimit = ANY_LOAD;
    return id;
  }
  for (let step: u32 = 0; balances && step < instance.domainCount; step++) {
    const id = ++lastBalanced % instance.domainCount;
    const vcpu = vcpus.find(id, 0);
    if (vcpu === null || domains.find(id) === null || !mayMigrate(id)) continue;
    capsule.vcpu.copyFrom(vcpu.parameters);
    // The destination must end up with less load than this sandbox has now.
    capsule.loadLimit = vcpus.load - vcpu.load;
    return id;
  }
  return Status.NotFound;
}

/** As in the paper, what migrates is one Main VCPU with one address space. */
function mayMigrate(id: u32): boolean {
  const vcpu = vcpus.find(id, 0);
  if (vcpu === null || vcpu.parameters.policy !== VcpuPolicy.Sporadic) return false;
  return vcpus.countOf(id) === 1 && hasRole(id, Role.Migratable);
}
