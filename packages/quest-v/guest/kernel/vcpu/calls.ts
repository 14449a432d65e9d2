// The VCPU interface of section 2.2.1.

import {
  Attention,
  Cause,
  DomainFlag,
  indexOfHandle,
  loseDomain,
  MAX_THREADS,
  Status,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { Call, MAX_VCPUS, type VcpuPolicy } from '../../abi/index';
import { VcpuParameters } from '../../abi/structures';
import { announceLoad, awaitMigration } from '../migration/requests';
import { userStructure } from '../user-memory';
import { isValid } from './admission';
import { vcpuLock, vcpus } from './table';
import type { Vcpu } from './vcpu';

/** By thread index: the id from which its next `VcpuGetParameters` looks. */
const listPositions = array<u8>(MAX_THREADS);

export function rewindList(thread: Thread): void {
  listPositions[indexOfHandle(thread.handle)] = 0;
}

export function vcpuCall(thread: Thread, call: Call): i32 {
  const manages = call !== Call.VcpuGetParameters && call !== Call.VcpuBind;
  if (thread.invocation !== null || (manages && !thread.home.is(DomainFlag.Privileged))) return Status.Denied;
  const parameters = onStack(new VcpuParameters());
  parameters.assign(thread.argument(0) as VcpuPolicy, thread.argument(1), thread.argument(2), thread.argument(3));
  vcpuLock.acquire();
  const result = serve(thread, call, parameters);
  vcpuLock.release();
  if (call === Call.VcpuSetParameters && result === Status.Denied) return awaitMigration(thread, parameters);
  if (manages) announceLoad();
  return result;
}

function serve(thread: Thread, call: Call, parameters: VcpuParameters): i32 {
  if (call === Call.VcpuCreate) return isValid(parameters) ? vcpus.create(thread.home.id, parameters) : Status.Invalid;
  if (call === Call.VcpuGetParameters) return describeNext(thread);
  const vcpu = vcpus.find(thread.home.id, thread.argument(0));
  if (vcpu === null) return Status.NotFound;
  if (call === Call.VcpuDestroy) return destroy(thread, vcpu, thread.argument(1) !== 0);
  if (call === Call.VcpuSetParameters) return setParameters(vcpu, parameters);
  vcpus.bind(thread, vcpu);
  thread.hart.request(Attention.Schedule);
  return Status.Ok;
}

function setParameters(vcpu: Vcpu, parameters: VcpuParameters): Status {
  const present = vcpu.parameters;
  parameters.policy = present.policy;
  if (!isValid(parameters)) return Status.Invalid;
  // The call that caused a migration is made again at the destination, and must not cost the VCPU its budget.
  const isSame =
    parameters.budget === present.budget && parameters.period === present.period && parameters.mask === present.mask;
  return isSame || vcpus.reconfigure(vcpu, parameters) ? Status.Ok : Status.Denied;
}

/** The kernel cannot end a single thread from outside, so force ends the domain of those that are still bound. */
function destroy(caller: Thread, vcpu: Vcpu, force: boolean): Status {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null || vcpus.of(thread) !== vcpu) continue;
    if (!force) return Status.Busy;
    loseDomain(caller.home, Cause.Destroyed, QUEST_V);
  }
  vcpus.destroy(vcpu);
  return Status.Ok;
}

function describeNext(thread: Thread): Status {
  const address = userStructure(thread, thread.argument(0), sizeOf<VcpuParameters>());
  if (address === 0) return Status.Invalid;
  const index = indexOfHandle(thread.handle);
  for (let step: u32 = 0; step < MAX_VCPUS; step++) {
    const id = (u32(listPositions[index]) + step) % MAX_VCPUS;
    const vcpu = vcpus.find(thread.home.id, id);
    if (vcpu === null) continue;
    const answer = fromAddress<VcpuParameters>(address);
    answer.copyFrom(vcpu.parameters);
    answer.id = id;
    listPositions[index] = id + 1;
    return Status.Ok;
  }
  return Status.NotFound;
}
