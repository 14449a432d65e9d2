// What a recovery finds out about each block of the heap. It lies in a region of its own: for each frame of the
// kernel pool, a byte for each block, and then one for the size of its blocks.

import {
  frames,
  HEAP_BLOCK_BYTES,
  HEAP_HEADER_BYTES,
  instance,
  PAGE_BYTES,
  PAGE_SHIFT,
  sizeClassOf,
  zeroWords,
} from '@faultline/platform/guest/kernel';
import { CENSUS_BYTES_A_FRAME } from '../../protocol';
import { REHYPE } from '../options';

export const enum Block {
  /** Free, or never handed out. */
  Unused,
  /** Allocated, and none of the kernel's tables leads to it. It is freed unless something else does. */
  Unclaimed,
  /** Another plugin's data leads to it, and its own words have yet to be looked through. */
  Reached,
  Foreign,
  /** An address space of the kernel's or of another plugin's. */
  Space,
  /** Any other object of the kernel's. */
  Known,
}

export const NOT_HEAP = -1;
const SIZE_CLASS_OFFSET = CENSUS_BYTES_A_FRAME - 1;

let base: u32 = 0;

export function clearCensus(): void {
  const pool = frames.kernelPool;
  const region = (instance.extension(REHYPE) as Pointer<u32>)[0];
  zeroWords(region, (pool.touchedEnd - pool.first) * CENSUS_BYTES_A_FRAME);
  base = region - pool.first * CENSUS_BYTES_A_FRAME;
}

/** The states of the blocks of a frame of the kernel pool. */
export function blocksOf(frame: u32): Pointer<u8> {
  return fromAddress<Pointer<u8>>(base + frame * CENSUS_BYTES_A_FRAME);
}

/** Or `NOT_HEAP`. */
export function sizeClassAt(frame: u32): i32 {
  return i32(blocksOf(frame)[SIZE_CLASS_OFFSET]) - 1;
}

export function setSizeClass(frame: u32, sizeClass: i32): void {
  blocksOf(frame)[SIZE_CLASS_OFFSET] = sizeClass + 1;
}

export function blockAddress(frame: u32, sizeClass: u32, index: u32): u32 {
  return (frame << PAGE_SHIFT) + HEAP_HEADER_BYTES + index * HEAP_BLOCK_BYTES[sizeClass];
}

export function blockCount(sizeClass: u32): u32 {
  return (PAGE_BYTES - HEAP_HEADER_BYTES) / u32(HEAP_BLOCK_BYTES[sizeClass]);
}

/** Where the state lies of the block that holds an address, or 0. */
export function stateLocation(address: u32): u32 {
  const frame = address >> PAGE_SHIFT;
  const sizeClass = frames.kernelPool.has(frame) ? sizeClassAt(frame) : NOT_HEAP;
  if (sizeClass === NOT_HEAP) return 0;
  const index = ((address % PAGE_BYTES) - HEAP_HEADER_BYTES) / u32(HEAP_BLOCK_BYTES[sizeClass]);
  return index < blockCount(sizeClass) ? addressOf(blocksOf(frame)) + index : 0;
}

export function isKept(address: u32): boolean {
  const location = stateLocation(address);
  return location !== 0 && load8(location) > Block.Unclaimed;
}

/** Whether the heap could have put an object of this size there. It does not trust the page's own header. */
export function couldBeBlock(address: u32, bytes: u32): boolean {
  const frame = address >> PAGE_SHIFT;
  if (!frames.kernelPool.has(frame)) return false;
  const sizeClass = sizeClassOf(bytes);
  const offset = (address % PAGE_BYTES) - HEAP_HEADER_BYTES;
  const blockBytes: u32 = HEAP_BLOCK_BYTES[sizeClass];
  const known = sizeClassAt(frame);
  return (
    offset % blockBytes === 0 &&
    offset / blockBytes < blockCount(sizeClass) &&
    (known === NOT_HEAP || known === i32(sizeClass))
  );
}

export function keep(address: u32, bytes: u32, state: Block = Block.Known): void {
  if (!couldBeBlock(address, bytes)) return;
  setSizeClass(address >> PAGE_SHIFT, sizeClassOf(bytes));
  store8(stateLocation(address), state);
}

/** Calls `visit` with the address and size of each block that is in this state. Whether there was one. */
export function forEachBlock(state: Block, visit: (address: u32, bytes: u32) => void): boolean {
  let wasAny = false;
  for (let frame = frames.kernelPool.first; frame < frames.kernelPool.touchedEnd; frame++) {
    const sizeClass = sizeClassAt(frame);
    if (sizeClass === NOT_HEAP) continue;
    const blocks = blocksOf(frame);
    for (let index: u32 = 0, count = blockCount(sizeClass); index < count; index++) {
      if (blocks[index] !== state) continue;
      wasAny = true;
      visit(blockAddress(frame, sizeClass, index), HEAP_BLOCK_BYTES[sizeClass]);
    }
  }
  return wasAny;
}
