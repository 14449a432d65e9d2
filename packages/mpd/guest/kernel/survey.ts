// What the policy component learns of the system (section 5.2.1).

import { PAGE_BYTES, Pte, Status, type Thread } from '@faultline/platform/guest/kernel';
import { CapabilityRecord, ComponentRecord, Survey, UserCapability } from '../protocol';
import { reach } from './buffers';
import { kernelCounts, userCapability } from './capabilities';
import { takeKernelCycles } from './invocation';
import { isMergeable } from './primitives';
import { CAPABILITIES, capabilityRecord, componentRecord, COMPONENTS, components } from './system';

/** With `configurationLock` held. */
export function takeSurvey(thread: Thread, address: u32): Status {
  const fits = address % 4 === 0 && (address % PAGE_BYTES) + Survey.Words * 4 <= PAGE_BYTES;
  const physical = fits ? reach(thread.space, address, Pte.Write) : 0;
  if (physical === 0) return Status.Invalid;
  const survey = fromAddress<Pointer<u32>>(physical);
  survey[Survey.Components] = COMPONENTS;
  survey[Survey.Capabilities] = CAPABILITIES;
  survey[Survey.KernelCycles] = takeKernelCycles();

  let mergeable: u32 = 0;
  for (const component of components) {
    const protectionDomain = component.protectionDomain;
    survey[Survey.Members + component.index] = protectionDomain === null ? component.set : protectionDomain.members;
    survey[Survey.Apart + component.index] = componentRecord(component.index)[ComponentRecord.Apart];
    if (isMergeable(component)) mergeable |= component.set;
  }
  survey[Survey.Mergeable] = mergeable;

  for (let number: u32 = 0; number < CAPABILITIES; number++) {
    const client = capabilityRecord(number)[CapabilityRecord.Client];
    const exists = components[client].protectionDomain !== null;
    const row = Survey.Counts + number * 3;
    survey[row] = client | (capabilityRecord(number)[CapabilityRecord.Server] << 8);
    survey[row + 1] = exists ? atomicSwap(locationOf(userCapability(number)[UserCapability.Count]), 0) : 0;
    survey[row + 2] = atomicSwap(locationOf(kernelCounts[number]), 0);
  }
  return Status.Ok;
}
