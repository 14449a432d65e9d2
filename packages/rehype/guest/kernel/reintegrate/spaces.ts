import {
  type AddressSpace,
  copyWords,
  frames,
  instance,
  KERNEL_BASE,
  PAGE_BYTES,
  PAGE_SHIFT,
  Shootdown,
  slotOf,
  USER_SLOTS,
} from '@faultline/platform/guest/kernel';
import { CHECKS } from '../options';
import { Block, couldBeBlock, keep, stateLocation } from './census';

export function isSoundSpace(space: AddressSpace): boolean {
  if (!couldBeBlock(addressOf(space), sizeOf<AddressSpace>())) return false;
  const root = space.rootTable;
  if (root % PAGE_BYTES !== 0 || !frames.kernelPool.has(root >> PAGE_SHIFT)) return false;
  // A root is known by the kernel's entries. One of the two may be what has failed.
  return hasKernelEntry(root, KERNEL_BASE) || hasKernelEntry(root, instance.rootTable);
}

function hasKernelEntry(root: u32, address: u32): boolean {
  return load32(root + slotOf(address) * 4) === load32(instance.rootTable + slotOf(address) * 4);
}

export function adoptSpace(space: AddressSpace): void {
  const location = stateLocation(addressOf(space));
  if (location !== 0 && load8(location) === Block.Space) return;
  keep(addressOf(space), sizeOf<AddressSpace>(), Block.Space);
  space.waiters.threads.forget();
  space.waiters.setHolder(null);
  // Every hart forgets all mappings as it starts again, which is what a shootdown was waiting for.
  if (space.shootdown.isActive && space.release()) space.retain();
  place(addressOf(space.shootdown), new Shootdown(space));
  if (CHECKS)
    copyWords(space.rootTable + USER_SLOTS * 4, instance.rootTable + USER_SLOTS * 4, PAGE_BYTES - USER_SLOTS * 4);
}
