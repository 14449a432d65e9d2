import { DescriptorFlag, VirtioRegister } from '@faultline/platform/guest/monitor';
import type { Instance } from '@faultline/platform/guest/monitor';
import {
  AVAILABLE_ENTRY_BYTES,
  Descriptor,
  GUEST_QUEUE_SIZE,
  RING_ENTRIES,
  RING_INDEX,
  USED_ENTRY_BYTES,
} from './layout';

/** One descriptor, read once from the sandbox's memory. */
export class Buffer {
  /** @raw */
  address: u32 = 0;
  /** @raw */
  bytes: u32 = 0;
  /** @raw */
  flags: u32 = 0;
  /** @raw */
  next: u32 = 0;

  get isWritable(): boolean {
    return (this.flags & DescriptorFlag.DeviceWrites) !== 0;
  }

  get isLast(): boolean {
    return (this.flags & DescriptorFlag.Next) === 0;
  }
}

/** A virtqueue as a sandbox's driver has set it up. The device never sees it. */
export class GuestQueue {
  private size: u32 = 0;
  private descriptors: u32 = 0;
  private available: u32 = 0;
  private used: u32 = 0;
  private taken: u16 = 0;
  private returned: u16 = 0;
  private ready = false;

  get isReady(): boolean {
    return this.ready;
  }

  get hasChain(): boolean {
    return this.ready && load16(this.available + RING_INDEX) !== u32(this.taken);
  }

  get head(): u32 {
    return load16(this.available + RING_ENTRIES + (u32(this.taken) % this.size) * AVAILABLE_ENTRY_BYTES);
  }

  reset(): void {
    this.ready = false;
    this.taken = 0;
    this.returned = 0;
  }

  /** Whether the write is allowed. The rings are checked when the queue becomes ready, and cannot move afterwards. */
  configure(owner: Instance, register: u32, value: u32): boolean {
    if (register === VirtioRegister.QueueReady) {
      this.ready = value !== 0 && this.liesWithin(owner);
      return this.ready || value === 0;
    }
    if (this.ready) return false;
    if (register === VirtioRegister.QueueSize) this.size = value;
    else if (register === VirtioRegister.QueueDescriptors) this.descriptors = value;
    else if (register === VirtioRegister.QueueAvailable) this.available = value;
    else if (register === VirtioRegister.QueueUsed) this.used = value;
    // What is left are the high words of addresses.
    else return value === 0;
    return true;
  }

  /** Whether there is such a descriptor, and its buffer is all in the sandbox's own RAM. */
  read(owner: Instance, index: u32, buffer: Buffer): boolean {
    if (index >= this.size) return false;
    const descriptor = this.descriptors + index * Descriptor.Bytes;
    buffer.address = load32(descriptor + Descriptor.Address);
    buffer.bytes = load32(descriptor + Descriptor.Length);
    buffer.flags = load16(descriptor + Descriptor.Flags);
    buffer.next = load16(descriptor + Descriptor.Next);
    const isPlain =
      load32(descriptor + Descriptor.AddressHigh) === 0 &&
      buffer.flags <= (DescriptorFlag.Next | DescriptorFlag.DeviceWrites);
    return isPlain && buffer.bytes !== 0 && owner.ownsMemory(buffer.address, buffer.bytes);
  }

  take(): void {
    this.taken++;
  }

  giveBack(head: u32, bytesWritten: u32): void {
    const entry = this.used + RING_ENTRIES + (u32(this.returned) % this.size) * USED_ENTRY_BYTES;
    store32(entry, head);
    store32(entry + 4, bytesWritten);
    this.returned++;
    fence();
    store16(this.used + RING_INDEX, this.returned);
  }

  private liesWithin(owner: Instance): boolean {
    const size = this.size;
    if (size === 0 || size > GUEST_QUEUE_SIZE) return false;
    if ((this.descriptors | this.used) % 4 !== 0 || this.available % 2 !== 0) return false;
    return (
      owner.ownsMemory(this.descriptors, size * Descriptor.Bytes) &&
      owner.ownsMemory(this.available, RING_ENTRIES + size * AVAILABLE_ENTRY_BYTES) &&
      owner.ownsMemory(this.used, RING_ENTRIES + size * USED_ENTRY_BYTES)
    );
  }
}
