// Microreset, after NiLiHype: the harts' threads of execution are discarded, and the kernel is repaired where it lies.
// Its code and the rest of its static data stay as the failure left them.

import {
  Attention,
  bootSecondary,
  CrossCalls,
  crossCalls,
  Hart,
  harts,
  hartStatus,
  Heap,
  heap,
  instance,
  JobQueue,
  KERNEL_HARTS,
  onlineHarts,
  openPlic,
  Rcu,
  rcu,
  secondaryEntry,
  startHart,
  unboundWork,
  useRootTable,
} from '@faultline/platform/guest/kernel';
import { continueOn, stackTopOf } from '../state';
import { beginRebuilding, rebuildMemory, resumeDomains } from './rebuild';

export function resetKernel(self: u32): never {
  // The space that is loaded may be about to be freed.
  useRootTable(instance.rootTable);
  const trapVector = harts[self].trapVector;
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
    place(addressOf(harts[index]), new Hart(index));
    if (hartStatus(index) >= 0) onlineHarts.add(index);
    else onlineHarts.remove(index);
  }
  harts[self].trapVector = trapVector;
  place(addressOf(crossCalls), new CrossCalls());
  place(addressOf(rcu), new Rcu());
  place(addressOf(unboundWork), new JobQueue(null, Attention.Work));
  place(addressOf(heap), new Heap());
  openPlic();

  beginRebuilding();
  rebuildMemory();
  resumeDomains();
  for (const hart of harts) {
    if (hart.index !== self && hart.isOnline) startHart(hart.index, addressOf(secondaryEntry));
  }
  return continueOn(self, stackTopOf(self), bootSecondary);
}
