// What the policy component learns of the system (section 5.2.1).

import { PAGE_BYTES, Pte, Status, type Thread } from '@faultline/platform/guest/kernel';
import { CapabilityRecord, ComponentRecord, STUB_BYTES, Survey, SurveyRow, UserCapability } from '../protocol';
import { kernelCounts } from './capabilities';
import type { Component } from './component';
import { kernelCycles } from './invocation';
import { isMergeable } from './primitives';
import { capabilityRecord, componentRecord, COMPONENTS, components } from './system';

/** @inline */
function readCount(location: u32, keepsCounts: boolean): u32 {
  return keepsCounts ? load32(location) : atomicSwap(location, 0);
}

/** With `configurationLock` held. */
export function takeSurvey(thread: Thread, address: u32, keepsCounts: boolean): Status {
  const fits = address % 4 === 0 && (address % PAGE_BYTES) + Survey.Words * 4 <= PAGE_BYTES;
  const physical = fits ? thread.space.reach(address, Pte.Write) : 0;
  if (physical === 0) return Status.Invalid;
  const survey = fromAddress<Pointer<u32>>(physical);
  survey[Survey.Components] = COMPONENTS;
  survey[Survey.KernelCycles] = readCount(addressOf(kernelCycles), keepsCounts);

  let mergeable: u32 = 0;
  let row = locationOf(survey[Survey.Counts]);
  for (const component of components) {
    const protectionDomain = component.protectionDomain;
    survey[Survey.Members + component.index] = protectionDomain === null ? component.set : protectionDomain.members;
    survey[Survey.Apart + component.index] = componentRecord(component.index)[ComponentRecord.Apart];
    if (isMergeable(component)) mergeable |= component.set;
    if (protectionDomain !== null) row = listCounts(component, row, keepsCounts);
  }
  survey[Survey.Mergeable] = mergeable;
  survey[Survey.Rows] = (row - locationOf(survey[Survey.Counts])) / (SurveyRow.Words * 4);
  return Status.Ok;
}

/** Writes a row for each of the client's capabilities that has been used. Gives the address after them. */
function listCounts(client: Component, address: u32, keepsCounts: boolean): u32 {
  const record = componentRecord(client.index);
  let number = record[ComponentRecord.FirstCapability];
  let userCount = client.capabilities + UserCapability.Count * 4;
  for (const end = number + record[ComponentRecord.Capabilities]; number < end; number++, userCount += STUB_BYTES) {
    if ((load32(userCount) | kernelCounts[number]) === 0) continue;
    const row = fromAddress<Pointer<u32>>(address);
    row[SurveyRow.Ends] = client.index | (capabilityRecord(number)[CapabilityRecord.Server] << 8);
    row[SurveyRow.UserCount] = readCount(userCount, keepsCounts);
    row[SurveyRow.KernelCount] = readCount(locationOf(kernelCounts[number]), keepsCounts);
    address += SurveyRow.Words * 4;
  }
  return address;
}
