import { DescriptorFlag } from '../abi/virtio';
import { alignUp, copyWords, Status } from '../lib/index';
import { BackEnd, rings } from './back-end';
import type { BackRing } from './back-ring';
import { dmaAddress, offerChain } from './hooks';
import { MAX_FRAME_BYTES, Service } from './ring';
import { Virtqueue } from './virtqueue';

const RECEIVE_QUEUE = 0;
const TRANSMIT_QUEUE = 1;
/** Virtio's header before each frame. With no offload agreed on, it is all zeros. */
const HEADER_BYTES = 12;
const RECEIVE_BUFFERS = 2;
const BUFFER_BYTES = 1536;

/** Sends from the client's own pages. Like a hub, it copies what it receives to every client that has room. */
export class NetworkBackEnd extends BackEnd {
  private readonly receiveQueue = new Virtqueue(this.device, RECEIVE_QUEUE);
  private readonly transmitQueue = new Virtqueue(this.device, TRANSMIT_QUEUE);
  private readonly header = array<u32>(HEADER_BYTES / 4);
  private readonly buffers = array<u32>((RECEIVE_BUFFERS * BUFFER_BYTES) / 4);
  private headerAddress: u32 = 0;
  private buffersAddress: u32 = 0;

  constructor() {
    super(Service.Transmit);
  }

  handleInterrupt(): void {
    this.device.acknowledgeInterrupt();
    if (this.transmitQueue.takeUsed() >= 0) {
      const ring = this.release();
      if (ring !== null) ring.complete(i32(ring.request.bytes));
    }
    for (let head = this.receiveQueue.takeUsed(); head >= 0; head = this.receiveQueue.takeUsed()) {
      const buffer = u32(head) % RECEIVE_BUFFERS;
      const bytes = this.receiveQueue.usedBytes - HEADER_BYTES;
      if (bytes <= MAX_FRAME_BYTES) deliver(addressOf(this.buffers) + buffer * BUFFER_BYTES + HEADER_BYTES, bytes);
      this.offerBuffer(buffer);
    }
  }

  protected startDevice(): void {
    this.headerAddress = dmaAddress(addressOf(this.header));
    this.buffersAddress = dmaAddress(addressOf(this.buffers));
    this.receiveQueue.install();
    this.transmitQueue.install();
    this.device.start();
    for (let buffer: u32 = 0; buffer < RECEIVE_BUFFERS; buffer++) this.offerBuffer(buffer);
  }

  protected submit(ring: BackRing): boolean {
    const bytes = ring.request.bytes;
    if (bytes === 0 || bytes > MAX_FRAME_BYTES) {
      ring.complete(Status.Invalid);
      return false;
    }
    this.transmitQueue.describe(0, this.headerAddress, HEADER_BYTES, DescriptorFlag.Next);
    this.transmitQueue.describe(1, ring.deviceBuffer, bytes, 0);
    offerChain(this.transmitQueue, 0);
    return true;
  }

  private offerBuffer(buffer: u32): void {
    this.receiveQueue.describe(
      buffer,
      this.buffersAddress + buffer * BUFFER_BYTES,
      BUFFER_BYTES,
      DescriptorFlag.DeviceWrites,
    );
    offerChain(this.receiveQueue, buffer);
  }
}

function deliver(frame: u32, bytes: u32): void {
  for (const ring of rings) {
    if (!ring.serves(Service.Receive) || !ring.fetch()) continue;
    copyWords(ring.buffer, frame, alignUp(bytes, 4));
    ring.complete(i32(bytes));
  }
}
