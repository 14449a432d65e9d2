import { Status } from '../lib/index';
import { FrontRing } from './front-ring';
import { MAX_FRAME_BYTES, RING_PAGES, RING_SLOTS, Service } from './ring';

/** Ethernet frames through a driver domain. Any may be lost or repeated. A negative result is a `Status`. */
export class NetworkFrontEnd {
  private readonly outgoing = new FrontRing();
  private readonly incoming = new FrontRing();

  /** The page-aligned address of the frame that `receive` gave, which stays there until its next call. */
  get receivedFrame(): u32 {
    return this.incoming.finishedBuffer;
  }

  /** Takes twice `RING_PAGES` of the mapping area from `firstPage` on. */
  connect(driver: u32, firstPage: u32): Status {
    const status = this.outgoing.open(driver, Service.Transmit, firstPage, 0, 0);
    return status === Status.Ok ? this.incoming.open(driver, Service.Receive, firstPage + RING_PAGES, 0, 0) : status;
  }

  /** Waits for a frame, and gives its length. */
  receive(): i32 {
    while (this.incoming.outstanding < RING_SLOTS) this.incoming.submit(0, 0, MAX_FRAME_BYTES);
    return this.incoming.finish();
  }

  /** Waits for room, and gives the page-aligned address at which to write the next frame. */
  frameToSend(): i32 {
    if (this.outgoing.outstanding === RING_SLOTS && this.outgoing.finish() === Status.PeerLost) return Status.PeerLost;
    return i32(this.outgoing.nextBuffer);
  }

  send(bytes: u32): void {
    this.outgoing.submit(0, 0, bytes);
  }
}
