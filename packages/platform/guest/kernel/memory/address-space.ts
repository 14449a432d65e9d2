import { PAGE_BYTES, PAGE_SHIFT, SLOT_SHIFT, Status, USER_BASE, USER_END } from '../../abi/index';
import {
  addressOfEntry,
  copyBytes,
  copyWords,
  frameOfEntry,
  leafEntry,
  pageInSlot,
  Pte,
  slotOf,
  tableEntry,
  zeroWords,
} from '../../common/index';
import { onHypercallCommit } from '../hooks';
import { instance } from '../instance';
import type { Thread } from '../sched/thread';
import { FOREVER, WaitQueue } from '../sched/wait-queue';
import { type Frame, FrameOwner } from './frame';
import { frames } from './frame-table';
import { heap } from './heap';
import { releaseTable } from './page-types';
import { Shootdown } from './shootdown';

export const USER_SLOTS = USER_END >> SLOT_SHIFT;

export function isUserPage(address: u32): boolean {
  return address >= USER_BASE && address < USER_END && address % PAGE_BYTES === 0;
}

/** One root table. Each of its user entries holds a reference to a second-level table. */
export class AddressSpace {
  /** Threads that wait for the shootdown. Its lock guards the tables too. */
  readonly waiters = new WaitQueue();
  readonly shootdown: Shootdown = new Shootdown(this);
  /** @atomic */
  private references: u32 = 1;

  constructor(readonly rootTable: u32) {}

  static create(): AddressSpace | null {
    const root = frames.allocate(frames.kernelPool, FrameOwner.Kernel);
    if (root === null) return null;
    const block = heap.allocate(sizeOf<AddressSpace>());
    if (block === 0) {
      frames.release(root);
      return null;
    }
    zeroWords(root.address, USER_SLOTS * 4);
    copyWords(root.address + USER_SLOTS * 4, instance.rootTable + USER_SLOTS * 4, PAGE_BYTES - USER_SLOTS * 4);
    return place(block, new AddressSpace(root.address));
  }

  get root(): Pointer<u32> {
    return fromAddress<Pointer<u32>>(this.rootTable);
  }

  retain(): void {
    atomicAdd(locationOf(this.references), 1);
  }

  /** Whether that was the last reference, after which the caller destroys the space. */
  release(): boolean {
    return atomicAdd(locationOf(this.references), -1) === 1;
  }

  /** Where the entry for a user address lies, or 0 if its slot has no table. */
  entryLocation(address: u32): u32 {
    const table = this.root[slotOf(address)];
    return (table & Pte.Valid) === 0 ? 0 : addressOfEntry(table) + pageInSlot(address) * 4;
  }

  /** The second-level table of a slot. */
  tableOf(slot: u32): Frame | null {
    const entry = this.root[slot];
    return (entry & Pte.Valid) === 0 ? null : frames.at(frameOfEntry(entry));
  }

  /**
   * The physical address behind a user address, or 0. It holds until the caller leaves the kernel, since a shootdown
   * waits for that.
   */
  translate(address: u32): u32 {
    const location = address < USER_END ? this.entryLocation(address) : 0;
    const entry = location === 0 ? 0 : load32(location);
    return (entry & Pte.Valid) === 0 ? 0 : addressOfEntry(entry) + (address % PAGE_BYTES);
  }

  /** As `translate`, but 0 unless the page is RAM and has this access, `Pte.Read` or `Pte.Write`. */
  reach(address: u32, access: u32): u32 {
    const location = address < USER_END ? this.entryLocation(address) : 0;
    const entry = location === 0 ? 0 : load32(location);
    const isAllowed = (entry & Pte.Valid) !== 0 && (entry & access) !== 0 && instance.isRam(addressOfEntry(entry));
    return isAllowed ? addressOfEntry(entry) + (address % PAGE_BYTES) : 0;
  }

  /** Takes over the caller's reference to the table, if the slot is free. */
  attach(address: u32, table: Frame): boolean {
    this.waiters.lock.acquire();
    const isFree = this.tableOf(slotOf(address)) === null;
    if (isFree) this.root[slotOf(address)] = tableEntry(table.address);
    this.waiters.lock.release();
    fenceMappings();
    return isFree;
  }

  /** Takes over the references of the entry, if the page is free. */
  map(address: u32, entry: u32): Status {
    this.waiters.lock.acquire();
    const location = this.entryLocation(address);
    const isFree = location !== 0 && (load32(location) & Pte.Valid) === 0;
    if (isFree) {
      store32(location, entry);
      onHypercallCommit(Status.Ok);
    }
    this.waiters.lock.release();
    fenceMappings(address);
    return isFree ? Status.Ok : Status.Busy;
  }

  /**
   * Removes a page, or with `wholeSlot` a table. Gives a hypercall result: the thread blocks until the other harts
   * have forgotten the entry, and then finds nothing left to remove.
   */
  unmap(thread: Thread, address: u32, wholeSlot: boolean): i32 {
    this.waiters.lock.acquire();
    const location = wholeSlot ? locationOf(this.root[slotOf(address)]) : this.entryLocation(address);
    const entry = location === 0 || this.shootdown.isActive ? 0 : load32(location);
    let isGone = false;
    if ((entry & Pte.Valid) !== 0) {
      const table = this.root[slotOf(address)];
      store32(location, 0);
      isGone = !this.shootdown.start(slotOf(address), table, entry);
    }
    const result = this.shootdown.isActive ? this.waiters.wait(thread, FOREVER) : Status.Ok;
    this.waiters.lock.release();
    fenceMappings();
    if (isGone) Shootdown.releaseEntry(entry);
    return result;
  }
}

/** Drops a reference. No hart has the space loaded when the last one goes. */
export function releaseSpace(space: AddressSpace): void {
  if (!space.release()) return;
  const root = space.root;
  for (let slot: u32 = 0; slot < USER_SLOTS; slot++) {
    if ((root[slot] & Pte.Valid) !== 0) releaseTable(frames.at(frameOfEntry(root[slot])));
  }
  frames.release(frames.at(space.rootTable >> PAGE_SHIFT));
  space.waiters.lock.destroy();
  heap.free(addressOf(space));
}

export function mapRegisters(space: AddressSpace, address: u32, physical: u32): i32 {
  return space.map(address, leafEntry(physical, Pte.User | Pte.Read | Pte.Write));
}

/** Whether all of the range is RAM that the space can read. The space is the one loaded on this hart. */
export function copyFromUser(space: AddressSpace, target: u32, address: u32, bytes: u32): boolean {
  while (bytes > 0) {
    const source = space.translate(address);
    if (!instance.isRam(source)) return false;
    const inPage = PAGE_BYTES - (address % PAGE_BYTES);
    const count = bytes < inPage ? bytes : inPage;
    copyBytes(target, source, count);
    target += count;
    address += count;
    bytes -= count;
  }
  return true;
}
