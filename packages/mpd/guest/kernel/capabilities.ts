// User-level capabilities and their stubs (section 5.1).

import {
  type AddressSpace,
  copyWords,
  type Frame,
  FrameOwner,
  frames,
  leafEntry,
  PAGE_BYTES,
  Pte,
  retainMapping,
  SLOT_BYTES,
} from '@faultline/platform/guest/kernel';
import { CapabilityRecord, ComponentRecord, STUB_BYTES, STUB_PAGE, UserCapability } from '../protocol';
import { lowest, withoutLowest } from '../sets';
import { type Component, componentAt, Phase } from './component';
import { CAPABILITIES, capabilityRecord, componentRecord, components, functions } from './system';

const TEMPLATE_BYTES = 24;

/** @persistent */
export const kernelCounts = array<u32>(CAPABILITIES + 1);

/** Copied once for each capability, which it finds one page on. It leaves the stack and the arguments as they are. */
function stubTemplate(): never {
  return asm`
    auipc a4, 1
    lw t0, ${UserCapability.Count * 4}(a4)
    addi t0, t0, 1
    sw t0, ${UserCapability.Count * 4}(a4)
    lw t0, ${UserCapability.Target * 4}(a4)
    jr t0
  `;
}

function mapOwnPage(space: AddressSpace, address: u32, access: u32): Frame | null {
  const frame = frames.allocateZeroed(frames.kernelPool, FrameOwner.Kernel);
  if (frame === null) return null;
  const entry = leafEntry(frame.address, Pte.User | Pte.Read | access);
  retainMapping(entry, FrameOwner.Kernel);
  space.map(address, entry);
  // The mapping's reference is the only one, so the page goes with the component's table.
  frames.release(frame);
  return frame;
}

/** Gives the physical address of the user-level capabilities, or 0 if memory is short. */
export function generateStubs(component: Component, space: AddressSpace, slot: u32): u32 {
  const address = slot * SLOT_BYTES + STUB_PAGE;
  const stubs = mapOwnPage(space, address, Pte.Execute);
  const capabilities = stubs === null ? null : mapOwnPage(space, address + PAGE_BYTES, Pte.Write);
  if (stubs === null || capabilities === null) return 0;
  for (let index: u32 = 0; index < componentRecord(component.index)[ComponentRecord.Capabilities]; index++) {
    copyWords(stubs.address + index * STUB_BYTES, addressOf(stubTemplate), TEMPLATE_BYTES);
  }
  fenceInstructions();
  return capabilities.address;
}

/** The number of the capability at a user address, if it belongs to one of `reachable`; otherwise -1. */
export function capabilityAt(address: u32, reachable: u32): i32 {
  const client = componentAt(address);
  if (client === null || (reachable & client.set) === 0) return -1;
  const offset = (address % SLOT_BYTES) - (STUB_PAGE + PAGE_BYTES);
  const record = componentRecord(client.index);
  if (offset % STUB_BYTES !== 0 || offset / STUB_BYTES >= record[ComponentRecord.Capabilities]) return -1;
  return record[ComponentRecord.FirstCapability] + offset / STUB_BYTES;
}

/** Points each capability of these clients at its function or at the kernel, as the configuration now has it. */
export function relink(clients: u32): void {
  for (let rest = clients; rest !== 0; rest = withoutLowest(rest)) {
    const client = components[lowest(rest)];
    if (client.protectionDomain === null) continue;
    const record = componentRecord(client.index);
    for (let index: u32 = 0; index < record[ComponentRecord.Capabilities]; index++) {
      const capability = capabilityRecord(record[ComponentRecord.FirstCapability] + index);
      const server = components[capability[CapabilityRecord.Server]];
      const isDirect = server.protectionDomain === client.protectionDomain && server.phase === Phase.Open;
      const target = isDirect ? functions[capability[CapabilityRecord.Function]] : client.stubs.invoke;
      store32(client.capabilities + index * STUB_BYTES + UserCapability.Target * 4, target);
    }
  }
}
