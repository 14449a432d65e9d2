import {
  type AddressSpace,
  copyWords,
  frames,
  instance,
  PAGE_BYTES,
  PAGE_SHIFT,
  Shootdown,
  USER_SLOTS,
} from '@faultline/platform/guest/kernel';
import { CHECKS } from '../options';
import { Block, couldBeBlock, keep, stateLocation } from './census';

export function isSoundSpace(space: AddressSpace): boolean {
  if (!couldBeBlock(addressOf(space), sizeOf<AddressSpace>())) return false;
  return space.rootTable % PAGE_BYTES === 0 && frames.kernelPool.has(space.rootTable >> PAGE_SHIFT);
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
