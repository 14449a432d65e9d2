// Small objects, in pages that each hold blocks of one size. A page goes back to the pool with its last block.

import { PAGE_BYTES, PAGE_SHIFT } from '../../abi/index';
import { Link, List } from '../list';
import { assert } from '../panic';
import { SpinLock } from '../spinlock';
import { FrameOwner } from './frame';
import { frames } from './frame-table';

/** Room for a `HeapPage`, with whatever a transform has added to it. */
export const HEAP_HEADER_BYTES = (sizeOf<HeapPage>() + 63) & ~63;
const ROOM_BYTES = PAGE_BYTES - HEAP_HEADER_BYTES;
export const HEAP_SIZE_CLASSES = 7;
export const HEAP_BLOCK_BYTES = table<u16>([64, 128, 288, 448, ROOM_BYTES / 4, ROOM_BYTES / 2, ROOM_BYTES]);

/** The smallest class whose blocks hold `bytes`. */
export function sizeClassOf(bytes: u32): u32 {
  let sizeClass: u32 = 0;
  while (HEAP_BLOCK_BYTES[sizeClass] < bytes) sizeClass++;
  return sizeClass;
}

/** Stands at the start of each page of the heap. */
export class HeapPage {
  readonly link: Link<HeapPage> = new Link<HeapPage>(this);
  private freeBlock: u32 = 0;
  private untouchedOffset: u16 = HEAP_HEADER_BYTES;
  private usedBlocks: u16 = 0;

  constructor(readonly sizeClass: u32) {}

  get isFull(): boolean {
    return this.freeBlock === 0 && this.untouchedOffset + HEAP_BLOCK_BYTES[this.sizeClass] > PAGE_BYTES;
  }

  get isUnused(): boolean {
    return this.usedBlocks === 0;
  }

  get usedBytes(): u32 {
    return u32(this.usedBlocks) * HEAP_BLOCK_BYTES[this.sizeClass];
  }

  /** The address of a block that was freed, whose first word is that of the next, or 0. */
  get firstFreed(): u32 {
    return this.freeBlock;
  }

  /** No block at this offset or beyond has been handed out. */
  get touchedEnd(): u32 {
    return this.untouchedOffset;
  }

  take(): u32 {
    this.usedBlocks++;
    const block = this.freeBlock;
    if (block !== 0) {
      this.freeBlock = load32(block);
      return block;
    }
    const offset = this.untouchedOffset;
    this.untouchedOffset = offset + HEAP_BLOCK_BYTES[this.sizeClass];
    return addressOf(this) + offset;
  }

  put(block: u32): void {
    assert(this.usedBlocks > 0 && block !== this.freeBlock, 'HeapPage.put: block is free');
    store32(block, this.freeBlock);
    this.freeBlock = block;
    this.usedBlocks--;
  }
}

export class Heap {
  readonly lock = new SpinLock();
  // Guarded by `lock`, like the pages.
  /** For each size, the pages with room. */
  readonly openPages = objects(HEAP_SIZE_CLASSES, () => new List<HeapPage>());
  private used: u32 = 0;

  get usedBytes(): u32 {
    return this.used;
  }

  /** The address of a block for `place`, or 0. */
  allocate(bytes: u32): u32 {
    assert(bytes <= HEAP_BLOCK_BYTES[HEAP_SIZE_CLASSES - 1], 'Heap.allocate: larger than any block');
    const sizeClass = sizeClassOf(bytes);
    const pages = this.openPages[sizeClass];
    let block: u32 = 0;
    this.lock.acquire();
    if (pages.isEmpty) this.grow(sizeClass);
    const page = pages.first;
    if (page !== null) {
      block = page.take();
      this.used += HEAP_BLOCK_BYTES[sizeClass];
      if (page.isFull) pages.remove(page.link);
    }
    this.lock.release();
    return block;
  }

  free(block: u32): void {
    const page = fromAddress<HeapPage>(block & ~(PAGE_BYTES - 1));
    assert(frames.kernelPool.has(block >> PAGE_SHIFT), 'Heap.free: not on the heap');
    const pages = this.openPages[page.sizeClass];
    this.lock.acquire();
    if (page.isFull) pages.append(page.link);
    page.put(block);
    this.used -= HEAP_BLOCK_BYTES[page.sizeClass];
    if (page.isUnused) {
      pages.remove(page.link);
      frames.release(frames.at(block >> PAGE_SHIFT));
    }
    this.lock.release();
  }

  /** For a recovery: takes over a page with the blocks that are in use in it. */
  adopt(page: HeapPage): void {
    this.used += page.usedBytes;
    if (!page.isFull) this.openPages[page.sizeClass].append(page.link);
  }

  private grow(sizeClass: u32): void {
    const frame = frames.allocate(frames.kernelPool, FrameOwner.Kernel);
    if (frame !== null) this.openPages[sizeClass].append(place(frame.address, new HeapPage(sizeClass)).link);
  }
}

export const heap = new Heap();
