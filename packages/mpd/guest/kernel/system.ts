// The component graph of this instance. It persists, so the protection domains outlive a reboot of the kernel.

import { instance, type ManifestRecord, manifestRecord, SpinLock, WaitQueue } from '@faultline/platform/guest/kernel';
import { CapabilityRecord, ComponentRecord, Manifest, MAX_FUNCTIONS } from '../protocol';
import { Component } from './component';

export const MPD = option<u32>('mpd.id');
export const COMPONENTS = option<u32>('mpd.components');
export const CAPABILITIES = option<u32>('mpd.capabilities');

/** Guards components, protection domains and activations. It is taken before any lock of the kernel's. */
export const configurationLock = new SpinLock();
/** Threads that wait for a component to open, or for one of its stacks. Its lock nests in `configurationLock`. */
export const callers = new WaitQueue();

/** @persistent */
export const components = objects(COMPONENTS, (index) => new Component(index));
/**
 * The addresses that servers have provided, by function number.
 * @persistent
 */
export const functions = array<u32>(MAX_FUNCTIONS);

/** @persistent */
let manifestAddress: u32 = 0;

export function findManifest(): void {
  manifestAddress = addressOf(instance.extension(MPD));
}

export function policyDomainId(): u32 {
  return fromAddress<ManifestRecord>(manifestAddress)[Manifest.PolicyDomain];
}

export function componentRecord(index: u32): ManifestRecord {
  return manifestRecord(manifestAddress + Manifest.Words * 4, index, ComponentRecord.Words);
}

export function capabilityRecord(index: u32): ManifestRecord {
  return manifestRecord(addressOf(componentRecord(COMPONENTS)), index, CapabilityRecord.Words);
}

export function wakeCallers(): void {
  callers.lock.acquire();
  callers.wakeAll();
  callers.lock.release();
}
