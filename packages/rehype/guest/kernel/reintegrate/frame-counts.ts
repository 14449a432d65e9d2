// The whole of what resetting the page counter does in part: every frame's references are counted anew from the page
// tables. An entry that could not have been made is removed, and a frame that nothing refers to is freed.

import {
  type AddressSpace,
  domains,
  Frame,
  frameOfEntry,
  FrameOwner,
  frames,
  FrameType,
  indexOfHandle,
  onRecoveryProgress,
  PAGE_BYTES,
  PAGE_SHIFT,
  type Pool,
  Pte,
  TABLE_ENTRIES,
  TypeClaim,
  USER_SLOTS,
} from '@faultline/platform/guest/kernel';
import { Block, forEachBlock, NOT_HEAP, sizeClassAt } from './census';
import { visitStaticData, visitWords } from './roots';

const LEAF_BITS = Pte.Read | Pte.Write | Pte.Execute;
/** Tables are mostly empty, and are searched this many entries at a time. */
const STRIDE = 16;

export function recountFrames(): void {
  forEachFrame(countOwner);
  forEachBlock(Block.Space, countSpace);
  forEachFrame(countPin);
  if (hasStray(frames.kernelPool) || hasStray(frames.domainPool)) {
    visitStaticData(claimStray);
    forEachBlock(Block.Foreign, claimStraysOf);
  }
  forEachFrame(freeIfUnused);
}

function forEachFrame(visit: (frame: Frame, number: u32) => void): void {
  forEachFrameOf(frames.kernelPool, visit);
  forEachFrameOf(frames.domainPool, visit);
}

function forEachFrameOf(pool: Pool, visit: (frame: Frame, number: u32) => void): void {
  for (let number = pool.first, end = pool.touchedEnd; number < end; number++) {
    visit(frames.at(number), number);
    onRecoveryProgress();
  }
}

function isListed(handle: u32): boolean {
  const domain = handle > FrameOwner.Orphan && domains.isName(handle) ? domains.at(indexOfHandle(handle)) : null;
  return domain !== null && domain.handle === handle;
}

function countOwner(frame: Frame, number: u32): void {
  if (frame.address !== number << PAGE_SHIFT) {
    const owner = frame.owner;
    place(addressOf(frame), new Frame(number << PAGE_SHIFT)).assignTo(owner);
  }
  frame.forgetUses();
  if (frames.kernelPool.has(number) && sizeClassAt(number) !== NOT_HEAP) {
    claimForKernel(frame);
  } else if (isListed(frame.owner)) {
    frame.retain();
  } else {
    frame.setPinned(false);
    if (frame.owner > FrameOwner.Orphan) frame.assignTo(FrameOwner.Orphan);
  }
}

function claimForKernel(frame: Frame): void {
  frame.assignTo(FrameOwner.Kernel);
  frame.retain();
}

function countSpace(block: u32, _bytes: u32): void {
  const space = fromAddress<AddressSpace>(block);
  claimForKernel(frames.at(space.rootTable >> PAGE_SHIFT));
  countEntries(space.rootTable, USER_SLOTS, countTableEntry);
}

function countPin(frame: Frame, _number: u32): void {
  if (frame.isPinned && !countTable(frame)) frame.setPinned(false);
}

/** `count` takes the references of one entry, and says whether the entry may stay. */
function countEntries(table: u32, entries: u32, count: (entry: u32) => boolean): void {
  for (let at = table, end = table + entries * 4; at !== end; at += STRIDE * 4) {
    const words = fromAddress<Pointer<u32>>(at);
    let any: u32 = 0;
    repeat(STRIDE, (index) => {
      any |= words[index];
    });
    if (any === 0) continue;
    for (let index: u32 = 0; index < STRIDE; index++) {
      if ((words[index] & Pte.Valid) !== 0 && !count(words[index])) words[index] = 0;
    }
  }
}

function countTableEntry(entry: u32): boolean {
  const table = (entry & LEAF_BITS) === 0 ? frames.find(frameOfEntry(entry)) : null;
  return table !== null && table.owner !== FrameOwner.Free && countTable(table);
}

function countTable(table: Frame): boolean {
  const claim = table.claimType(FrameType.PageTable);
  if (claim === TypeClaim.Refused) return false;
  table.retain();
  if (claim !== TypeClaim.MustValidate) return true;
  table.setValidated(true);
  countEntries(table.address, TABLE_ENTRIES, countLeaf);
  onRecoveryProgress();
  return true;
}

function countLeaf(entry: u32): boolean {
  // Programs and devices are in no pool.
  const frame = frames.find(frameOfEntry(entry));
  if (frame === null) return true;
  if (frame.owner === FrameOwner.Free) return false;
  if ((entry & Pte.Write) !== 0 && frame.claimType(FrameType.Writable) !== TypeClaim.Granted) return false;
  frame.retain();
  return true;
}

/** The failed kernel was preparing it for a use, unless it is another plugin's. */
function isStray(frame: Frame): boolean {
  return frame.owner === FrameOwner.Kernel && frame.referenceCount === 0;
}

function hasStray(pool: Pool): boolean {
  for (let number = pool.first; number < pool.touchedEnd; number++) {
    if (isStray(frames.at(number))) return true;
  }
  return false;
}

/** For a word that points into the frame, or at its record in the frame table. */
function claimStray(word: u32): void {
  const first = frames.kernelPool.first;
  const offset = word - addressOf(frames.at(first));
  const recorded = offset % sizeOf<Frame>() === 0 ? frames.find(first + offset / sizeOf<Frame>()) : null;
  const frame = recorded === null ? frames.find(word / PAGE_BYTES) : recorded;
  if (frame === null || !isStray(frame)) return;
  if (frame.type === FrameType.PageTable) countTable(frame);
  else frame.retain();
}

function claimStraysOf(block: u32, bytes: u32): void {
  visitWords(block, block + bytes, claimStray);
}

function freeIfUnused(frame: Frame, _number: u32): void {
  if (frame.referenceCount === 0) frame.assignTo(FrameOwner.Free);
}
