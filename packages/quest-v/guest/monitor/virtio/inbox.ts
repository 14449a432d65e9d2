// Frames arrive in the monitor's buffers, where every sharer's top half can look at them. Only those that a sandbox
// wants are copied to it, and only once its driver runs, so that the copy is part of the bottom half.

import { copyBytes, copyWords, type Instance } from '@faultline/platform/guest/monitor';
import { RECEIVE_BUFFERS, type SharedDevice } from './device';
import { Buffer, type GuestQueue } from './guest-queue';
import { GUEST_QUEUE_SIZE } from './layout';

/** One sharer's place in the device's sequence of frames. Guarded by the device's lock. */
export class Inbox {
  /** The numbers of the first frames not yet copied or dropped, and not yet examined. */
  private delivered: u32 = 0;
  private examined: u32 = 0;
  /** By buffer. */
  private wanted: u32 = 0;

  get oldest(): u32 {
    return this.delivered;
  }

  get unexamined(): u32 {
    return this.examined;
  }

  get hasFrames(): boolean {
    return this.delivered !== this.examined;
  }

  startAt(frame: u32): void {
    this.delivered = frame;
    this.examined = frame;
  }

  dropBefore(frame: u32): void {
    if (i32(frame - this.examined) > 0) this.examined = frame;
    if (i32(frame - this.delivered) > 0) this.delivered = frame;
    this.skipUnwanted();
  }

  decide(isWanted: boolean): void {
    const bit = u32(1) << (this.examined++ % RECEIVE_BUFFERS);
    this.wanted = isWanted ? this.wanted | bit : this.wanted & ~bit;
    this.skipUnwanted();
  }

  /** Gives the number of frames copied, or -1 for a buffer that is not valid. */
  deliver(device: SharedDevice, owner: Instance, queue: GuestQueue): i32 {
    let count: i32 = 0;
    for (; this.hasFrames && queue.hasChain; count++) {
      const head = queue.head;
      const bytes = scatter(owner, queue, head, device.frameAddress(this.delivered), device.frameBytes(this.delivered));
      if (bytes < 0) return -1;
      queue.take();
      queue.giveBack(head, u32(bytes));
      this.delivered++;
      this.skipUnwanted();
    }
    return count;
  }

  private skipUnwanted(): void {
    while (this.hasFrames && ((this.wanted >> (this.delivered % RECEIVE_BUFFERS)) & 1) === 0) this.delivered++;
  }
}

/** Gives the bytes that fitted into the chain, or -1. */
function scatter(owner: Instance, queue: GuestQueue, index: u32, frame: u32, bytes: u32): i32 {
  const buffer = onStack(new Buffer());
  let done: u32 = 0;
  for (let links: u32 = 0; links < GUEST_QUEUE_SIZE; links++, index = buffer.next) {
    if (!queue.read(owner, index, buffer) || !buffer.isWritable) break;
    const count = bytes - done < buffer.bytes ? bytes - done : buffer.bytes;
    const inWords: u32 = (buffer.address | done) % 4 === 0 ? count & ~3 : 0;
    copyWords(buffer.address, frame + done, inWords);
    copyBytes(buffer.address + inWords, frame + done + inWords, count - inWords);
    done += count;
    if (done === bytes || buffer.isLast) return i32(done);
  }
  return -1;
}
