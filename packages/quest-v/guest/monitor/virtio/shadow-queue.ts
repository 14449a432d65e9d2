import { VirtioRegister } from '@faultline/platform/guest/monitor';
import { MAX_SHARERS } from '../../abi/index';
import {
  AVAILABLE_ENTRY_BYTES,
  Descriptor,
  GUEST_QUEUE_SIZE,
  RING_ENTRIES,
  RING_INDEX,
  USED_ENTRY_BYTES,
} from './layout';

/** Each sharer has its own part of the descriptors, so none can use up another's. */
const SIZE = MAX_SHARERS * GUEST_QUEUE_SIZE;
const AVAILABLE = SIZE * Descriptor.Bytes;
const USED = AVAILABLE + RING_ENTRIES + SIZE * AVAILABLE_ENTRY_BYTES + 4;
export const SHADOW_QUEUE_BYTES = 2048;

/** A virtqueue that the device really reads. It lies in the monitor's memory, so nothing changes once it is checked. */
export class ShadowQueue {
  private registers: u32 = 0;
  private number: u32 = 0;
  private base: u32 = 0;
  private offered: u32 = 0;
  private taken: u32 = 0;

  /** How many chains `takeUsed` has given. */
  get usedCount(): u32 {
    return this.taken;
  }

  install(registers: u32, number: u32, base: u32): void {
    this.registers = registers;
    this.number = number;
    this.base = base;
    store32(registers + VirtioRegister.QueueSelect, number);
    store32(registers + VirtioRegister.QueueSize, SIZE);
    store32(registers + VirtioRegister.QueueDescriptors, base);
    store32(registers + VirtioRegister.QueueAvailable, base + AVAILABLE);
    store32(registers + VirtioRegister.QueueUsed, base + USED);
    store32(registers + VirtioRegister.QueueReady, 1);
  }

  describe(index: u32, address: u32, bytes: u32, flags: u32, next: u32): void {
    const descriptor = this.base + index * Descriptor.Bytes;
    store32(descriptor + Descriptor.Address, address);
    store32(descriptor + Descriptor.Length, bytes);
    store32(descriptor + Descriptor.Flags, flags | (next << 16));
  }

  offer(head: u32): void {
    store16(this.base + AVAILABLE + RING_ENTRIES + (this.offered % SIZE) * AVAILABLE_ENTRY_BYTES, head);
    this.offered++;
    fence();
    store16(this.base + AVAILABLE + RING_INDEX, this.offered);
    fence();
    store32(this.registers + VirtioRegister.QueueNotify, this.number);
  }

  /** The head of the next chain that the device has finished, or -1. */
  takeUsed(): i32 {
    if (load16(this.base + USED + RING_INDEX) === (this.taken & 0xffff)) return -1;
    fence();
    return i32(load32(this.usedEntry(this.taken++)) % SIZE);
  }

  /** What the device wrote into its nth finished chain, counted from 0. */
  bytesWritten(nth: u32): u32 {
    return load32(this.usedEntry(nth) + 4);
  }

  private usedEntry(nth: u32): u32 {
    return this.base + USED + RING_ENTRIES + (nth % SIZE) * USED_ENTRY_BYTES;
  }
}
