import {
  board,
  DescriptorFlag,
  type ManifestRecord,
  now,
  thisMonitorHart,
  VirtioKind,
  VirtioRegister,
  VirtioStatus,
} from '@faultline/platform/guest/monitor';
import { DeviceWord, MAX_SHARERS } from '../../abi/index';
import { sandboxes } from '../sandbox';
import { deviceRecord } from '../tables';
import { GUEST_QUEUE_SIZE, HIGH_FEATURES, LOW_FEATURES } from './layout';
import { Port } from './port';
import { SHADOW_QUEUE_BYTES, ShadowQueue } from './shadow-queue';

const FOUND = VirtioStatus.Acknowledge | VirtioStatus.Driver;
export const RECEIVE_BUFFERS = 16;
const BUFFER_BYTES = 1536;
/** A sharer that falls further behind the fastest than this loses frames, so that it cannot hold the others up. */
const MAX_LAG = RECEIVE_BUFFERS / 2;
const LOCK_TIMEOUT_MICROSECONDS = 400;

/** A virtio device. The monitors start it once, and no sandbox can reset it or reach its rings. */
export class SharedDevice {
  private address: u32 = 0;
  private irq: u32 = 0;
  private buffers: u32 = 0;
  private sharers: u32 = 0;
  private lowFeatures: u32 = 0;
  private network = false;
  /**
   * The holder's id plus 1, or 0.
   * @atomic
   */
  private lock: u32 = 0;
  // Guarded by `lock`.
  readonly requests = new ShadowQueue();
  private readonly incoming = new ShadowQueue();
  /** The first frame whose buffer has not gone back to the device. */
  private recycled: u32 = 0;
  readonly ports = objects(MAX_SHARERS, () => new Port());

  get registers(): u32 {
    return this.address;
  }

  get source(): u32 {
    return this.irq;
  }

  get sharerCount(): u32 {
    return this.sharers;
  }

  get isNetwork(): boolean {
    return this.network;
  }

  get features(): u32 {
    return this.lowFeatures;
  }

  get oldestFrame(): u32 {
    return this.recycled;
  }

  get framesReceived(): u32 {
    return this.incoming.usedCount;
  }

  start(index: u32): void {
    const words: ManifestRecord = deviceRecord(index);
    const memory = words[DeviceWord.Memory];
    this.address = words[DeviceWord.Registers];
    this.irq = words[DeviceWord.Source];
    this.sharers = words[DeviceWord.SharerCount];
    this.buffers = memory + 2 * SHADOW_QUEUE_BYTES;
    this.network = load32(this.address + VirtioRegister.DeviceId) === VirtioKind.Network;
    for (let share: u32 = 0; share < this.sharers; share++) {
      this.ports[share].connect(this, sandboxes[words[DeviceWord.Sharers + share]], share);
    }
    this.negotiate();
    if (this.network) this.incoming.install(this.address, 0, memory + SHADOW_QUEUE_BYTES);
    this.requests.install(this.address, u32(this.network), memory);
    store32(this.address + VirtioRegister.Status, FOUND | VirtioStatus.FeaturesOk | VirtioStatus.DriverOk);
    for (let buffer: u32 = 0; this.network && buffer < RECEIVE_BUFFERS; buffer++) {
      this.incoming.describe(buffer, this.frameAddress(buffer), BUFFER_BYTES, DescriptorFlag.DeviceWrites, 0);
      this.incoming.offer(buffer);
    }
  }

  /** The holder may be this hart, if a trap took it out of the monitor, or one that has died. So the wait is bounded. */
  acquire(): void {
    const name = thisMonitorHart().id + 1;
    const holder = compareAndSwap(locationOf(this.lock), 0, name);
    if (holder === 0 || holder === name) return;
    const deadline = now() + board.timeoutTicks(LOCK_TIMEOUT_MICROSECONDS);
    while (compareAndSwap(locationOf(this.lock), 0, name) !== 0 && now() < deadline);
  }

  release(): void {
    atomicSwap(locationOf(this.lock), 0);
  }

  /** @noinline */
  acknowledge(): void {
    store32(this.address + VirtioRegister.InterruptAcknowledge, load32(this.address + VirtioRegister.InterruptStatus));
  }

  /** Passes on what the device has finished, and interrupts each sharer that has something to look at. */
  collect(): void {
    this.acquire();
    for (let head = this.requests.takeUsed(); head >= 0; head = this.requests.takeUsed()) {
      const written = this.requests.bytesWritten(this.requests.usedCount - 1);
      this.ports[u32(head) / GUEST_QUEUE_SIZE].finishRequest(u32(head) % GUEST_QUEUE_SIZE, written);
    }
    while (this.network && this.incoming.takeUsed() >= 0);
    for (let share: u32 = 0; share < this.sharers; share++) this.ports[share].interruptIfDue();
    this.release();
  }

  /** With its virtio header. Buffers are offered and filled in order, so a frame's number tells its buffer. */
  frameAddress(frame: u32): u32 {
    return this.buffers + (frame % RECEIVE_BUFFERS) * BUFFER_BYTES;
  }

  frameBytes(frame: u32): u32 {
    return this.incoming.bytesWritten(frame);
  }

  /** With the lock held: gives the device the buffers that the sharers have done with. */
  recycle(): void {
    let slowest: u32 = RECEIVE_BUFFERS;
    let fastest: u32 = 0;
    for (let share: u32 = 0; share < this.sharers; share++) {
      if (!this.ports[share].isRunning) continue;
      const passed = this.ports[share].inbox.oldest - this.recycled;
      if (passed < slowest) slowest = passed;
      if (passed > fastest) fastest = passed;
    }
    if (fastest === 0) return;
    const count = fastest - slowest > MAX_LAG ? fastest - MAX_LAG : slowest;
    for (let share: u32 = 0; share < this.sharers; share++) this.ports[share].inbox.dropBefore(this.recycled + count);
    for (let left = count; left > 0; left--) this.incoming.offer(this.recycled++ % RECEIVE_BUFFERS);
  }

  private negotiate(): void {
    const address = this.address;
    store32(address + VirtioRegister.Status, 0);
    store32(address + VirtioRegister.Status, FOUND);
    store32(address + VirtioRegister.DeviceFeaturesSelect, 0);
    this.lowFeatures = load32(address + VirtioRegister.DeviceFeatures) & LOW_FEATURES;
    store32(address + VirtioRegister.DriverFeaturesSelect, 0);
    store32(address + VirtioRegister.DriverFeatures, this.lowFeatures);
    store32(address + VirtioRegister.DriverFeaturesSelect, 1);
    store32(address + VirtioRegister.DriverFeatures, HIGH_FEATURES);
    store32(address + VirtioRegister.Status, FOUND | VirtioStatus.FeaturesOk);
  }
}
