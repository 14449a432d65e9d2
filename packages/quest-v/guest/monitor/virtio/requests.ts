// Ring validation. PMP does not see DMA, so the monitor checks each chain and gives the device its own copy.

import type { Instance } from '@faultline/platform/guest/monitor';
import type { SharedDevice } from './device';
import { Buffer, type GuestQueue } from './guest-queue';
import { BLOCK_HEADER_BYTES, GUEST_QUEUE_SIZE, MAX_FRAME_BYTES, NETWORK_HEADER_BYTES } from './layout';

const enum Chain {
  Offered,
  /** The device still has one of its descriptors. */
  Waiting,
  Refused,
}

/** One sharer's disk requests or outgoing frames. Guarded by the device's lock. */
export class Requests {
  /** For each head, the descriptors of its chain. */
  private readonly chains = array<u16>(GUEST_QUEUE_SIZE);
  private firstDescriptor: u32 = 0;
  private inFlight: u32 = 0;
  /** Heads that the present driver waits for. The rest of `inFlight` is an earlier driver's. */
  private awaited: u32 = 0;

  get isIdle(): boolean {
    return this.inFlight === 0;
  }

  assignDescriptors(first: u32): void {
    this.firstDescriptor = first;
  }

  /** Whether all that the driver has offered was valid. */
  submit(device: SharedDevice, owner: Instance, queue: GuestQueue): boolean {
    while (queue.hasChain) {
      const chain = this.shadow(device, owner, queue);
      if (chain !== Chain.Offered) return chain === Chain.Waiting;
      queue.take();
    }
    return true;
  }

  finish(queue: GuestQueue, head: u32, bytesWritten: u32): void {
    this.inFlight &= ~u32(this.chains[head]);
    if (((this.awaited >> head) & 1) !== 0 && queue.isReady) queue.giveBack(head, bytesWritten);
    this.awaited &= ~(u32(1) << head);
  }

  disown(): void {
    this.awaited = 0;
  }

  private shadow(device: SharedDevice, owner: Instance, queue: GuestQueue): Chain {
    const buffer = onStack(new Buffer());
    const head = queue.head;
    const first = this.firstDescriptor;
    let members: u32 = 0;
    let readable: u32 = 0;
    let writable: u32 = 0;
    for (let index = head, isLast = false; !isLast; index = buffer.next) {
      if (!queue.read(owner, index, buffer) || ((members >> index) & 1) !== 0) return Chain.Refused;
      if (((this.inFlight >> index) & 1) !== 0) return Chain.Waiting;
      if (buffer.isWritable) writable += buffer.bytes;
      else if (writable === 0) readable += buffer.bytes;
      else return Chain.Refused;
      members |= u32(1) << index;
      isLast = buffer.isLast;
      device.requests.describe(
        first + index,
        buffer.address,
        buffer.bytes,
        buffer.flags,
        isLast ? 0 : first + buffer.next,
      );
    }
    if (!isWellFormed(device, readable, writable)) return Chain.Refused;
    this.chains[head] = members;
    this.inFlight |= members;
    this.awaited |= u32(1) << head;
    device.requests.offer(first + head);
    return Chain.Offered;
  }
}

/** A device stops at a request that it cannot parse, which would take it from its other sharers too. */
function isWellFormed(device: SharedDevice, readable: u32, writable: u32): boolean {
  if (!device.isNetwork) return readable >= BLOCK_HEADER_BYTES && writable > 0;
  return writable === 0 && readable > NETWORK_HEADER_BYTES && readable <= NETWORK_HEADER_BYTES + MAX_FRAME_BYTES;
}
