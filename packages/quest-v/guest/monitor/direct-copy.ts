// Migration with one copy: the destination's monitor reads the pages from the source's private memory. It reads only
// those that the source has offered to it, and each only once.

import { MACHINE_INSTANCES, PAGE_BYTES, SbiError } from '@faultline/platform/guest/monitor';
import { MAX_MIGRATING_PAGES, Progress } from '../abi/index';
import { peerOf } from './channels';
import type { Sandbox } from './sandbox';

/** For each sandbox, by page: its address plus the endpoint that may read it, or 0. */
const exported = array<u32>(MACHINE_INSTANCES * MAX_MIGRATING_PAGES);

function isOwnPage(sandbox: Sandbox, page: u32, address: u32): boolean {
  return page < MAX_MIGRATING_PAGES && address % PAGE_BYTES === 0 && sandbox.instance.ownsMemory(address, PAGE_BYTES);
}

export function exportPage(sandbox: Sandbox, endpoint: u32, page: u32, address: u32): i32 {
  if (!isOwnPage(sandbox, page, address)) return SbiError.InvalidAddress;
  exported[sandbox.index * MAX_MIGRATING_PAGES + page] = address + (endpoint ^ 1);
  return Progress.Done;
}

export function importPage(sandbox: Sandbox, endpoint: u32, page: u32, address: u32): i32 {
  if (!isOwnPage(sandbox, page, address)) return SbiError.InvalidAddress;
  const slot = peerOf(endpoint).index * MAX_MIGRATING_PAGES + page;
  const offer = exported[slot];
  if (offer === 0 || offer % PAGE_BYTES !== endpoint) return SbiError.Failed;
  const copier = sandbox.migrationCopier;
  copier.begin(address);
  copier.copy(address, offer - endpoint, PAGE_BYTES);
  const progress = copier.end();
  if (progress === Progress.Done) exported[slot] = 0;
  return progress;
}
