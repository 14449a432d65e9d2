// The static data that leads to the preserved heap. Each object is copied whole, and comes back to its own address.

import {
  copyWords,
  type DomainTable,
  domains,
  frames,
  type FrameTable,
  irqs,
  type IrqTable,
  syncObjects,
  type SyncTable,
  threads,
  type ThreadTable,
  UNLOCKED,
} from '@faultline/platform/guest/kernel';

const TABLES_BYTES =
  sizeOf<FrameTable>() + sizeOf<DomainTable>() + sizeOf<ThreadTable>() + sizeOf<SyncTable>() + sizeOf<IrqTable>();

/** @persistent */
export const savedTables = array<u32>(TABLES_BYTES / 4);

/** @persistent */
let areTablesAside = false;

function copyTable(table: u32, saved: u32, bytes: u32): u32 {
  if (areTablesAside) copyWords(table, saved, bytes);
  else copyWords(saved, table, bytes);
  return saved + bytes;
}

/** Aside, or back if that is where they are. */
function moveTables(): void {
  let saved = copyTable(addressOf(frames), addressOf(savedTables), sizeOf<FrameTable>());
  saved = copyTable(addressOf(domains), saved, sizeOf<DomainTable>());
  saved = copyTable(addressOf(threads), saved, sizeOf<ThreadTable>());
  saved = copyTable(addressOf(syncObjects), saved, sizeOf<SyncTable>());
  copyTable(addressOf(irqs), saved, sizeOf<IrqTable>());
  areTablesAside = !areTablesAside;
}

/** A kernel that fails before it has taken the copy back has nothing better. */
export function setTablesAside(): void {
  if (!areTablesAside) moveTables();
}

export function takeTablesBack(): void {
  if (areTablesAside) moveTables();
}

export function discardSavedTables(): void {
  areTablesAside = false;
}

/** Leaves the tables' own locks and wait queues as a boot would. */
export function releaseTables(): void {
  frames.lock.word = UNLOCKED;
  domains.watchers.lock.word = UNLOCKED;
  domains.watchers.threads.forget();
  threads.joiners.lock.word = UNLOCKED;
  threads.joiners.threads.forget();
  syncObjects.lock.word = UNLOCKED;
  irqs.lock.word = UNLOCKED;
}
