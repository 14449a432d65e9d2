// A split virtqueue. It lies in the driver's static data, which has a fixed and contiguous place in RAM, so a device
// that outlives its driver writes into no other domain's memory.

import { VirtioRegister } from '../abi/virtio';
import { alignUp, zeroWords } from '../lib/index';
import { dmaAddress } from './hooks';
import { type VirtioDevice } from './virtio';

export const QUEUE_SIZE = 8;

const DESCRIPTOR_ALIGNMENT = 16;

export class Descriptor {
  /** @raw */
  address: u32 = 0;
  /** @raw */
  addressHigh: u32 = 0;
  /** @raw */
  bytes: u32 = 0;
  /** @raw */
  flags: u16 = 0;
  /** @raw */
  next: u16 = 0;
}

// Byte offsets in the queue's memory. Each ring is flags and an index of 16 bits, its entries, and an unused event index.
const DESCRIPTOR_BYTES = 16;
const INDEX = 2;
const ENTRIES = 4;
const USED_ENTRY_BYTES = 8;
const AVAILABLE = QUEUE_SIZE * DESCRIPTOR_BYTES;
const USED = AVAILABLE + ENTRIES + QUEUE_SIZE * 2 + 4;
const QUEUE_BYTES = USED + ENTRIES + QUEUE_SIZE * USED_ENTRY_BYTES + 4;

export class Virtqueue {
  private readonly memory = array<u32>((QUEUE_BYTES + DESCRIPTOR_ALIGNMENT) / 4);
  private offered: u16 = 0;
  private taken: u16 = 0;
  private lastBytes: u32 = 0;

  constructor(
    readonly device: VirtioDevice,
    readonly number: u32,
  ) {}

  /** What the device wrote into the chain that `takeUsed` last gave. */
  get usedBytes(): u32 {
    return this.lastBytes;
  }

  /** Empties the queue and gives it to a device that has been reset. */
  install(): void {
    zeroWords(this.base, QUEUE_BYTES);
    this.offered = 0;
    this.taken = 0;
    const start = dmaAddress(this.base);
    this.device.write(VirtioRegister.QueueSelect, this.number);
    this.device.write(VirtioRegister.QueueSize, QUEUE_SIZE);
    this.writeAddress(VirtioRegister.QueueDescriptors, start);
    this.writeAddress(VirtioRegister.QueueAvailable, start + AVAILABLE);
    this.writeAddress(VirtioRegister.QueueUsed, start + USED);
    this.device.write(VirtioRegister.QueueReady, 1);
  }

  descriptor(index: u32): Descriptor {
    return fromAddress<Descriptor>(this.base + index * DESCRIPTOR_BYTES);
  }

  /** `address` is the device's. */
  describe(index: u32, address: u32, bytes: u32, flags: u32): void {
    const descriptor = this.descriptor(index);
    descriptor.address = address;
    descriptor.bytes = bytes;
    descriptor.flags = flags;
    descriptor.next = (index + 1) % QUEUE_SIZE;
  }

  /** Drivers call `offerChain`, whose base decision this is. */
  publish(head: u32): void {
    store16(this.base + AVAILABLE + ENTRIES + (u32(this.offered) % QUEUE_SIZE) * 2, head);
    this.offered++;
    fence();
    store16(this.base + AVAILABLE + INDEX, this.offered);
    this.device.write(VirtioRegister.QueueNotify, this.number);
  }

  /** The head of the next chain that the device has finished, or -1. */
  takeUsed(): i32 {
    if (load16(this.base + USED + INDEX) === u32(this.taken)) return -1;
    fence();
    const entry = this.base + USED + ENTRIES + (u32(this.taken) % QUEUE_SIZE) * USED_ENTRY_BYTES;
    this.taken++;
    this.lastBytes = load32(entry + 4);
    return i32(load32(entry) % QUEUE_SIZE);
  }

  private get base(): u32 {
    return alignUp(addressOf(this.memory), DESCRIPTOR_ALIGNMENT);
  }

  private writeAddress(register: u32, address: u32): void {
    this.device.write(register, address);
    this.device.write(register + 4, 0);
  }
}
