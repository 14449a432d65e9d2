// The driver of the virtio network card. One thread receives, and any may transmit.

import {
  attachDevice,
  DescriptorFlag,
  dmaAddress,
  offerChain,
  QUEUE_SIZE,
  VirtioDevice,
  Virtqueue,
} from '@faultline/platform/guest/drivers';
import {
  alignUp,
  awaitEvents,
  bindIrq,
  copyWords,
  mappingAddress,
  program,
  Status,
  timeoutAfter,
  yieldTurn,
} from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';
import { Lock } from '../web/common';
import { MAX_FRAME_BYTES } from '../web/wire';

const IRQ_PORT = 0;
/** Virtio's header before each frame, all zeros. */
const HEADER_BYTES = 12;
const BUFFER_BYTES = HEADER_BYTES + MAX_FRAME_BYTES;
const INTERRUPT_TIMEOUT_MICROSECONDS = 20_000;

const device = new VirtioDevice();
const receiveQueue = new Virtqueue(device, 0);
const receiveBuffers = array<u32>((QUEUE_SIZE * BUFFER_BYTES) / 4);

const lock = new Lock();
// Guarded by `lock`.
const transmitQueue = new Virtqueue(device, 1);
const transmitBuffers = array<u32>((QUEUE_SIZE * BUFFER_BYTES) / 4);
let transmitAddress: u32 = 0;
let sent: u32 = 0;
let finished: u32 = 0;

function receive(_a0: u32, _a1: u32, buffer: u32, room: u32): i32 {
  for (;;) {
    const head = receiveQueue.takeUsed();
    if (head >= 0) {
      const bytes = receiveQueue.usedBytes - HEADER_BYTES;
      const frame = addressOf(receiveBuffers) + head * BUFFER_BYTES + HEADER_BYTES;
      if (bytes <= room) copyWords(buffer, frame, alignUp(bytes, 4));
      offerChain(receiveQueue, head);
      return bytes <= room ? bytes : 0;
    }
    const events = awaitEvents(1 << IRQ_PORT, timeoutAfter(INTERRUPT_TIMEOUT_MICROSECONDS));
    device.acknowledgeInterrupt();
    if (events < 0) return 0;
  }
}

function transmit(_a0: u32, _a1: u32, frame: u32, bytes: u32): i32 {
  if (bytes > MAX_FRAME_BYTES) return Status.Invalid;
  lock.acquire();
  for (;;) {
    while (transmitQueue.takeUsed() >= 0) finished++;
    if (sent - finished < QUEUE_SIZE) break;
    yieldTurn();
  }
  const head = sent++ % QUEUE_SIZE;
  copyWords(addressOf(transmitBuffers) + head * BUFFER_BYTES + HEADER_BYTES, frame, alignUp(bytes, 4));
  transmitQueue.describe(head, transmitAddress + head * BUFFER_BYTES, HEADER_BYTES + bytes, 0);
  offerChain(transmitQueue, head);
  lock.release();
  return Status.Ok;
}

function main(): i32 {
  if (attachDevice(0, mappingAddress(0)) !== Status.Ok) return 1;
  device.locate(0, mappingAddress(0));
  if (bindIrq(0, IRQ_PORT) !== Status.Ok || !device.reset()) return 1;
  receiveQueue.install();
  transmitQueue.install();
  device.start();
  transmitAddress = dmaAddress(addressOf(transmitBuffers));
  const receiveAddress = dmaAddress(addressOf(receiveBuffers));
  for (let head: u32 = 0; head < QUEUE_SIZE; head++) {
    receiveQueue.describe(head, receiveAddress + head * BUFFER_BYTES, BUFFER_BYTES, DescriptorFlag.DeviceWrites);
    offerChain(receiveQueue, head);
  }
  provide(option<u32>('mpd.provides.receive'), receive);
  provide(option<u32>('mpd.provides.transmit'), transmit);
  open();
  return serveForever();
}

program.register(main);
