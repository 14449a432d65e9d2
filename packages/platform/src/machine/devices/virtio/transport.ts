import type { AccessSize, Device, DeviceContext, DeviceTreeNode } from '../../api/device.js';
import { BOARD } from '../../board.js';
import { BrokenQueue, type Chain, MAX_QUEUE_SIZE, type QueueState, Virtqueue } from './queue.js';

const enum Register {
  Magic = 0x00,
  Version = 0x04,
  DeviceId = 0x08,
  Vendor = 0x0c,
  DeviceFeatures = 0x10,
  DeviceFeaturesSelect = 0x14,
  DriverFeatures = 0x20,
  DriverFeaturesSelect = 0x24,
  QueueSelect = 0x30,
  QueueSizeMax = 0x34,
  QueueSize = 0x38,
  QueueReady = 0x44,
  Notify = 0x50,
  InterruptStatus = 0x60,
  InterruptAcknowledge = 0x64,
  Status = 0x70,
  QueueDescriptors = 0x80,
  QueueAvailable = 0x90,
  QueueUsed = 0xa0,
  Config = 0x100,
}
const enum Status {
  DriverOk = 4,
  FeaturesOk = 8,
  NeedsReset = 64,
}
const enum Interrupt {
  UsedBuffer = 1,
  Configuration = 2,
}
const MAGIC = 0x7472_6976;
const VERSION = 2;
/** QEMU's id, because some drivers insist on it. */
const VENDOR = 0x554d_4551;
/** In the second word of features. */
const VERSION_1 = 1;

export interface TransportState {
  status: number;
  interrupts: number;
  deviceFeaturesSelect: number;
  driverFeaturesSelect: number;
  /** A bit for each word in which the driver asks for a feature that is not offered. */
  unsupported: number;
  queueSelect: number;
  queues: QueueState[];
}

export function resetTransport(queues: number): TransportState {
  return {
    status: 0,
    interrupts: 0,
    deviceFeaturesSelect: 0,
    driverFeaturesSelect: 0,
    unsupported: 0,
    queueSelect: 0,
    queues: Array.from({ length: queues }, () => ({ size: 0, ready: false, addresses: [0, 0, 0, 0, 0, 0], taken: 0 })),
  };
}

function identity(offset: number, deviceId: number): number {
  return [MAGIC, VERSION, deviceId, VENDOR][offset / 4] ?? 0;
}

function placeOf(slot: number): { base: number; size: number; node: DeviceTreeNode } {
  const node = { name: 'virtio_mmio', properties: { compatible: 'virtio,mmio', interrupts: BOARD.virtioIrq + slot } };
  return { base: BOARD.virtio + slot * BOARD.virtioStride, size: BOARD.virtioStride, node };
}

/** Answers a driver's probe with device id 0. */
export function emptySlot(slot: number): Device<null> {
  return {
    name: `empty virtio slot ${slot}`,
    ...placeOf(slot),
    state: null,
    read: (offset) => identity(offset, 0),
    write: () => true,
  };
}

/** The registers of virtio over MMIO, version 2. */
export abstract class VirtioDevice<State extends { transport: TransportState }> implements Device<State> {
  readonly base: number;
  readonly size: number;
  readonly node: DeviceTreeNode;
  abstract state: State;
  protected abstract readonly deviceId: number;
  /** The first word of features. */
  protected abstract readonly features: number;
  protected abstract readonly configuration: Buffer;

  constructor(
    protected readonly context: DeviceContext,
    readonly name: string,
    private readonly slot: number,
  ) {
    ({ base: this.base, size: this.size, node: this.node } = placeOf(slot));
  }

  read(offset: number, size: AccessSize): number {
    const { transport } = this.state;
    const queue: QueueState | undefined = transport.queues[transport.queueSelect];
    const at = offset - Register.Config;
    if (at >= 0) return at + size <= this.configuration.length ? this.configuration.readUIntLE(at, size) : 0;
    if (size !== 4) return 0;
    switch (offset) {
      case Register.DeviceFeatures:
        return this.offered(transport.deviceFeaturesSelect);
      case Register.QueueSizeMax:
        return queue ? MAX_QUEUE_SIZE : 0;
      case Register.QueueReady:
        return queue?.ready ? 1 : 0;
      case Register.InterruptStatus:
        return transport.interrupts;
      case Register.Status:
        return transport.status;
      default:
        return identity(offset, this.deviceId);
    }
  }

  write(offset: number, value: number, size: AccessSize): void {
    const { transport } = this.state;
    if (size !== 4 || offset & 3) return;
    switch (offset) {
      case Register.DeviceFeaturesSelect:
        transport.deviceFeaturesSelect = value;
        return;
      case Register.DriverFeaturesSelect:
        transport.driverFeaturesSelect = value;
        return;
      case Register.DriverFeatures: {
        const bit = 1 << Math.min(transport.driverFeaturesSelect, 2);
        transport.unsupported =
          (transport.unsupported & ~bit) | (value & ~this.offered(transport.driverFeaturesSelect) ? bit : 0);
        return;
      }
      case Register.QueueSelect:
        transport.queueSelect = value;
        return;
      case Register.Notify:
        return this.whileLive(() => this.notified(value));
      case Register.InterruptAcknowledge:
        return this.setInterrupts(transport.interrupts & ~value);
      case Register.Status:
        return this.setStatus(value & 0xff);
      default:
        return this.configureQueue(offset, value);
    }
  }

  protected abstract notified(queue: number): void;

  /** Drops the requests in progress. */
  protected abstract reset(wasRunning: boolean): void;

  protected queue(index: number): Virtqueue {
    return new Virtqueue(this.context, this.state.transport.queues[index]);
  }

  protected complete(queue: Virtqueue, chain: Chain, writtenBytes: number): void {
    if (queue.complete(chain, writtenBytes)) this.setInterrupts(this.state.transport.interrupts | Interrupt.UsedBuffer);
  }

  private get isLive(): boolean {
    return (this.state.transport.status & (Status.DriverOk | Status.NeedsReset)) === Status.DriverOk;
  }

  /** Works on the queues if the driver is ready, and marks the device as needing a reset if they are broken. */
  protected whileLive(work: () => void): void {
    if (!this.isLive) return;
    try {
      work();
    } catch (error) {
      if (!(error instanceof BrokenQueue)) throw error;
      this.state.transport.status |= Status.NeedsReset;
      this.setInterrupts(this.state.transport.interrupts | Interrupt.Configuration);
    }
  }

  private offered(word: number): number {
    return [this.features, VERSION_1][word] ?? 0;
  }

  private configureQueue(offset: number, value: number): void {
    const { transport } = this.state;
    const queue: QueueState | undefined = transport.queues[transport.queueSelect];
    if (!queue) return;
    if (offset === Register.QueueSize && value <= MAX_QUEUE_SIZE) queue.size = value;
    if (offset === Register.QueueReady) queue.ready = !!(value & 1);
    const area = [Register.QueueDescriptors, Register.QueueAvailable, Register.QueueUsed].indexOf(offset & ~4);
    if (area >= 0) queue.addresses[area * 2 + (offset & 4 ? 1 : 0)] = value;
  }

  private setStatus(value: number): void {
    const { transport } = this.state;
    if (value === 0) {
      this.state.transport = resetTransport(transport.queues.length);
      this.reset(!!(transport.status & Status.DriverOk));
      return this.setInterrupts(0);
    }
    const starts = value & ~transport.status & Status.DriverOk;
    transport.status =
      (transport.status & Status.NeedsReset) | (transport.unsupported ? value & ~Status.FeaturesOk : value);
    if (starts) transport.queues.forEach((_, index) => this.whileLive(() => this.notified(index)));
  }

  private setInterrupts(interrupts: number): void {
    this.state.transport.interrupts = interrupts;
    this.context.setIrq(BOARD.virtioIrq + this.slot, interrupts !== 0);
  }
}
