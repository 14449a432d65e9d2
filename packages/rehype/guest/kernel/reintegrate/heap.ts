// The heap's free lists are made anew from the census. That frees what the failed kernel had half built or was about
// to free, so that failures leak nothing.

import {
  type AddressSpace,
  Frame,
  FrameOwner,
  frames,
  heap,
  HEAP_BLOCK_BYTES,
  HEAP_SIZE_CLASSES,
  HeapPage,
  type Link,
  onRecoveryProgress,
  PAGE_BYTES,
  PAGE_SHIFT,
  type Shootdown,
} from '@faultline/platform/guest/kernel';
import {
  Block,
  blockAddress,
  blockCount,
  blocksOf,
  couldBeBlock,
  forEachBlock,
  NOT_HEAP,
  setSizeClass,
  sizeClassAt,
  stateLocation,
} from './census';
import { holdsWord, visitStaticData, visitWords } from './roots';
import { adoptSpace, isSoundSpace } from './spaces';

/** Completes the census, once the kernel's own objects are in it. */
export function surveyHeap(): void {
  let unclaimed: u32 = 0;
  for (let frame = frames.kernelPool.first; frame < frames.kernelPool.touchedEnd; frame++)
    unclaimed += surveyPage(frame);
  if (unclaimed === 0) return;
  visitStaticData(reach);
  while (forEachBlock(Block.Reached, followPointers));
}

/** Tells an object from other memory by its link. */
function linksToItself(address: u32, linkOffset: u32): boolean {
  return holdsWord(address + linkOffset, sizeOf<Link<HeapPage>>(), address);
}

/** Gives the number of its unclaimed blocks. */
function surveyPage(frame: u32): u32 {
  onRecoveryProgress();
  const page = fromAddress<HeapPage>(frame << PAGE_SHIFT);
  const hasHeader =
    frames.at(frame).owner === FrameOwner.Kernel &&
    linksToItself(addressOf(page), offsetOf<HeapPage>('link')) &&
    page.sizeClass < HEAP_SIZE_CLASSES;
  if (sizeClassAt(frame) === NOT_HEAP && hasHeader) setSizeClass(frame, page.sizeClass);
  const sizeClass = sizeClassAt(frame);
  if (sizeClass === NOT_HEAP) return 0;

  const isSound = hasHeader && i32(page.sizeClass) === sizeClass;
  const end = addressOf(page) + (isSound ? page.touchedEnd : PAGE_BYTES);
  const blocks = blocksOf(frame);
  let unclaimed: u32 = 0;
  for (let index: u32 = 0; index < blockCount(sizeClass) && blockAddress(frame, sizeClass, index) < end; index++) {
    if (blocks[index] !== Block.Unused) continue;
    blocks[index] = Block.Unclaimed;
    unclaimed++;
  }
  // The old free list counts for as far as it makes sense.
  for (let block = isSound ? page.firstFreed : 0; block >> PAGE_SHIFT === frame; block = load32(block)) {
    if (!couldBeBlock(block, HEAP_BLOCK_BYTES[sizeClass]) || load8(stateLocation(block)) !== Block.Unclaimed) break;
    store8(stateLocation(block), Block.Unused);
    unclaimed--;
  }
  return unclaimed;
}

function reach(word: u32): void {
  const location = stateLocation(word);
  if (location !== 0 && load8(location) === Block.Unclaimed) store8(location, Block.Reached);
}

function followPointers(block: u32, bytes: u32): void {
  onRecoveryProgress();
  store8(stateLocation(block), Block.Foreign);
  const space = fromAddress<AddressSpace>(block);
  const isSpace =
    couldBeBlock(block, sizeOf<AddressSpace>()) &&
    linksToItself(block + offsetOf<AddressSpace>('shootdown'), offsetOf<Shootdown>('link'));
  if (isSpace && isSoundSpace(space)) adoptSpace(space);
  else visitWords(block, block + bytes, reach);
}

/** Into a heap that has no pages. One with no block left is no longer the heap's. */
export function rebuildHeap(): void {
  for (let frame = frames.kernelPool.first; frame < frames.kernelPool.touchedEnd; frame++) {
    const sizeClass = sizeClassAt(frame);
    if (sizeClass !== NOT_HEAP) rebuildPage(frame, sizeClass);
  }
}

function rebuildPage(frame: u32, sizeClass: u32): void {
  onRecoveryProgress();
  const blocks = blocksOf(frame);
  let count = blockCount(sizeClass);
  while (count > 0 && blocks[count - 1] <= Block.Unclaimed) count--;
  if (count === 0) {
    setSizeClass(frame, NOT_HEAP);
    place(addressOf(frames.at(frame)), new Frame(frame << PAGE_SHIFT));
    return;
  }
  const page = place(frame << PAGE_SHIFT, new HeapPage(sizeClass));
  for (let index: u32 = 0; index < count; index++) page.take();
  for (let index: u32 = 0; index < count; index++) {
    if (blocks[index] <= Block.Unclaimed) page.put(blockAddress(frame, sizeClass, index));
  }
  heap.adopt(page);
}
