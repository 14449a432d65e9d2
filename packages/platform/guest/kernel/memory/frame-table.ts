// The page allocator. There are two pools, so that no domain can use up the frames that the kernel needs.

import { InstanceField, PAGE_BYTES, PAGE_SHIFT } from '../../abi/index';
import { alignUp, zeroWords } from '../../common/index';
import { instance } from '../instance';
import { assert } from '../panic';
import { SpinLock } from '../spinlock';
import { Frame, FrameOwner } from './frame';

/** A range of frame numbers. Those from `untouched` on have never been handed out, and have no `Frame` yet. */
export class Pool {
  private firstFrame: u32 = 0;
  private untouched: u32 = 0;
  private endFrame: u32 = 0;
  private freeList: Frame | null = null;
  private freeCount: u32 = 0;

  get first(): u32 {
    return this.firstFrame;
  }

  get touchedEnd(): u32 {
    return this.untouched;
  }

  get available(): u32 {
    return this.freeCount + this.endFrame - this.untouched;
  }

  format(start: u32, end: u32): void {
    this.firstFrame = start >> PAGE_SHIFT;
    this.untouched = start >> PAGE_SHIFT;
    this.endFrame = end >> PAGE_SHIFT;
    this.forgetFree();
  }

  has(number: u32): boolean {
    return number >= this.firstFrame && number < this.untouched;
  }

  take(table: FrameTable): Frame | null {
    const frame = this.freeList;
    if (frame !== null) {
      this.freeList = frame.nextFree;
      this.freeCount--;
      return frame;
    }
    const number = this.untouched;
    if (number === this.endFrame) return null;
    const fresh = place(addressOf(table.at(number)), new Frame(number << PAGE_SHIFT));
    this.untouched = number + 1;
    return fresh;
  }

  put(frame: Frame): void {
    frame.nextFree = this.freeList;
    this.freeList = frame;
    this.freeCount++;
  }

  /** For a recovery that has formatted the pool again: the frames before `end` keep what the table says of them. */
  setTouchedEnd(end: u32): void {
    this.untouched = end;
  }

  forgetFree(): void {
    this.freeList = null;
    this.freeCount = 0;
  }
}

export class FrameTable {
  /** Guards the pools and every frame. */
  readonly lock = new SpinLock();
  readonly kernelPool = new Pool();
  readonly domainPool = new Pool();
  /** The table lies in the first frames that it describes. */
  private tableAddress: u32 = 0;

  format(): void {
    const start = instance.manifest[InstanceField.KernelPool];
    const middle = instance.manifest[InstanceField.DomainPool];
    const end = instance.manifest[InstanceField.DomainPoolEnd];
    const firstFree = alignUp(start + ((end - start) >> PAGE_SHIFT) * sizeOf<Frame>(), PAGE_BYTES);
    assert(firstFree < middle, 'FrameTable.format: the kernel pool cannot hold the frame table');
    this.tableAddress = start;
    this.kernelPool.format(firstFree, middle);
    this.domainPool.format(middle, end);
  }

  at(number: u32): Frame {
    const table = this.tableAddress;
    return fromAddress<ObjectPointer<Frame>>(table)[number - (table >> PAGE_SHIFT)];
  }

  /** `null` for what no pool has handed out: programs, devices, and numbers that a domain made up. */
  find(number: u32): Frame | null {
    return this.domainPool.has(number) || this.kernelPool.has(number) ? this.at(number) : null;
  }

  /** A frame with one reference, and whatever it held before. */
  allocate(pool: Pool, owner: u32): Frame | null {
    this.lock.acquire();
    const frame = pool.take(this);
    if (frame !== null) {
      assert(frame.owner === FrameOwner.Free && frame.referenceCount === 0, 'FrameTable.allocate: frame in use');
      frame.assignTo(owner);
      frame.retain();
    }
    this.lock.release();
    return frame;
  }

  allocateZeroed(pool: Pool, owner: u32): Frame | null {
    const frame = this.allocate(pool, owner);
    if (frame !== null) zeroWords(frame.address, PAGE_BYTES);
    return frame;
  }

  release(frame: Frame): void {
    this.lock.acquire();
    this.releaseLocked(frame);
    this.lock.release();
  }

  releaseLocked(frame: Frame): void {
    if (!frame.release()) return;
    frame.assignTo(FrameOwner.Free);
    (this.domainPool.has(frame.address >> PAGE_SHIFT) ? this.domainPool : this.kernelPool).put(frame);
  }
}

export const frames = new FrameTable();
