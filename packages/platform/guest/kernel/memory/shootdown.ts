import { frameOfEntry, Pte } from '../../common/index';
import { CrossCall, crossCalls } from '../deferred/cross-call';
import { type Hart, harts, thisHart } from '../hart';
import { type AddressSpace, releaseSpace } from './address-space';
import { frames } from './frame-table';
import { releaseMapping, releaseTable } from './page-types';

/** Makes other harts forget an entry that was removed, and only then drops its references. One at a time in a space. */
export class Shootdown extends CrossCall {
  /** Guarded by the space's lock. 0 when no shootdown is under way. */
  private entry: u32 = 0;

  constructor(private readonly space: AddressSpace) {
    super();
  }

  static releaseEntry(entry: u32): void {
    if ((entry & Pte.Read) === 0) releaseTable(frames.at(frameOfEntry(entry)));
    else releaseMapping(entry);
  }

  get isActive(): boolean {
    return this.entry !== 0;
  }

  /** With the space's lock held. `false` if no other hart can have used the table, which spaces may share. */
  start(slot: u32, table: u32, entry: u32): boolean {
    fence();
    this.targets.assign(0, 0);
    for (const hart of harts) {
      const loaded = hart.loadedSpace;
      if (hart === thisHart() || loaded === null || !hart.isOnline) continue;
      if (loaded === this.space || loaded.root[slot] === table) this.targets.add(hart.index);
    }
    if (this.targets.isEmpty || !crossCalls.sendToAll(this)) return false;
    this.entry = entry;
    this.space.retain();
    return true;
  }

  run(_hart: Hart): void {
    fenceMappings();
  }

  complete(): void {
    const space = this.space;
    // The sender sets the entry under this lock, perhaps after the last target has run.
    space.waiters.lock.acquire();
    const entry = this.entry;
    space.waiters.lock.release();
    Shootdown.releaseEntry(entry);

    space.waiters.lock.acquire();
    this.entry = 0;
    space.waiters.wakeAll();
    space.waiters.lock.release();
    releaseSpace(space);
  }
}
