// What a front end and a back end share: a page with a ring of requests, and a buffer page for each of its slots.
// The front end owns the pages, and publishes the ring's frame under the key of its service. Requests complete in
// order. Between any two domains, each one's port is the other's id.

export const RING_SLOTS = 4;
/** The ring's page comes first, then the buffers. */
export const RING_PAGES = 1 + RING_SLOTS;
/** Front ends and driver domains have ids below this. The ports above are for interrupts. */
export const MAX_RING_DOMAINS = 29;

export const SECTOR_BYTES = 512;
export const MAX_FRAME_BYTES = 1514;

export const enum Service {
  Block,
  Transmit,
  /** A request is an empty buffer, and completes when a frame has come. */
  Receive,
  Count,
}

export const enum BlockOperation {
  Read,
  Write,
}

export class RingRequest {
  /** @raw */
  operation: u32 = 0;
  /** @raw Counted from the start of the front end's part of the disk. */
  sector: u32 = 0;
  /** @raw */
  bytes: u32 = 0;
  /** @raw From the back end: the bytes that it moved, or a `Status`. */
  result: i32 = 0;

  copyFrom(other: RingRequest): void {
    this.operation = other.operation;
    this.sector = other.sector;
    this.bytes = other.bytes;
  }
}

export class SharedRing {
  /** @atomic Counts requests, and only the front end writes it. */
  requested: u32 = 0;
  /** @atomic Counts them too, and only the back end writes it while they are connected. */
  completed: u32 = 0;
  /** @raw The part of the disk that the back end holds the front end to, as of when it connects. */
  firstSector: u32 = 0;
  /** @raw */
  sectors: u32 = 0;
  readonly bufferFrames = array<u32>(RING_SLOTS);
  readonly requests = objects(RING_SLOTS, () => new RingRequest());
}
