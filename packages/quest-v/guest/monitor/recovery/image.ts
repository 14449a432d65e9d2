// What a sandbox is restored from: its kernel, manifest and programs as they were at power-on. The copy is in the
// monitor's private memory, at the same offsets as in the sandbox's RAM.

import {
  Access,
  alignUp,
  copyWords,
  DomainField,
  DomainFlag,
  InstanceField,
  type ManifestRecord,
  manifestRecord,
  PAGE_BYTES,
  SegmentField,
} from '@faultline/platform/guest/monitor';
import { SandboxWord } from '../../abi/index';
import type { Sandbox } from '../sandbox';

/** Copies one range of a sandbox's RAM to or from the monitor's memory. */
export type RangeAction = (sandbox: Sandbox, address: u32, bytes: u32) => void;

export function inImage(sandbox: Sandbox, address: u32): u32 {
  return sandbox.words[SandboxWord.Image] + address - sandbox.instance.manifest[InstanceField.RamStart];
}

export function domainCount(sandbox: Sandbox): u32 {
  return sandbox.instance.manifest[InstanceField.DomainCount];
}

/** From the image, since the sandbox can write to its own manifest. */
export function trustedDomain(sandbox: Sandbox, id: u32): ManifestRecord {
  return manifestRecord(inImage(sandbox, sandbox.instance.manifest[InstanceField.Domains]), id, DomainField.Words);
}

export function trustedSegment(sandbox: Sandbox, domain: ManifestRecord, index: u32): ManifestRecord {
  return manifestRecord(inImage(sandbox, domain[DomainField.Segments]), index, SegmentField.Words);
}

export function isWritable(segment: ManifestRecord): boolean {
  return (segment[SegmentField.Access] & Access.Write) !== 0;
}

export function segmentBytes(segment: ManifestRecord): u32 {
  return segment[SegmentField.Pages] * PAGE_BYTES;
}

export function saveImage(sandbox: Sandbox): void {
  forEachConstantRange(sandbox, save);
}

export function restoreImage(sandbox: Sandbox): void {
  forEachConstantRange(sandbox, restore);
}

/** Whether the domain is one that its kernel starts at boot. That follows a service from sandbox to sandbox. */
export function isResident(sandbox: Sandbox, id: u32): boolean {
  return (trustedDomain(sandbox, id)[DomainField.Flags] & DomainFlag.Start) !== 0;
}

export function setResident(sandbox: Sandbox, id: u32, resident: boolean): void {
  const trusted = trustedDomain(sandbox, id);
  trusted[DomainField.Flags] = (trusted[DomainField.Flags] & ~DomainFlag.Start) | (resident ? DomainFlag.Start : 0);
  const own = manifestRecord(sandbox.instance.manifest[InstanceField.Domains], id, DomainField.Words);
  own[DomainField.Flags] = trusted[DomainField.Flags];
}

function save(sandbox: Sandbox, address: u32, bytes: u32): void {
  copyWords(inImage(sandbox, address), address, alignUp(bytes, 4));
}

function restore(sandbox: Sandbox, address: u32, bytes: u32): void {
  copyWords(address, inImage(sandbox, address), alignUp(bytes, 4));
}

/** All that a cold boot reads before it has written it. The manifest comes first, as it tells where the rest is. */
function forEachConstantRange(sandbox: Sandbox, action: RangeAction): void {
  const manifest = sandbox.instance.manifest;
  const kernel = manifest[InstanceField.Kernel];
  const persistent = manifest[InstanceField.KernelPersistentStart];
  action(sandbox, sandbox.instance.manifestAddress, sandbox.words[SandboxWord.ManifestBytes]);
  action(sandbox, kernel, manifest[InstanceField.KernelDataEnd]);
  action(sandbox, kernel + persistent, manifest[InstanceField.KernelBytes] - persistent);
  for (let id: u32 = 0; id < domainCount(sandbox); id++) {
    const domain = trustedDomain(sandbox, id);
    for (let index: u32 = 0; index < domain[DomainField.SegmentCount]; index++) {
      const segment = trustedSegment(sandbox, domain, index);
      if (isWritable(segment)) action(sandbox, segment[SegmentField.Source], segment[SegmentField.SourceBytes]);
      else action(sandbox, segment[SegmentField.Physical], segmentBytes(segment));
    }
  }
}
