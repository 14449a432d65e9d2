import {
  AT_ONCE,
  awaitPublished,
  HANDLE_INDEX_BITS,
  mapPage,
  notify,
  PAGE_BYTES,
  Status,
  unmapPage,
} from '../lib/index';
import { dmaAddress } from './hooks';
import { RING_PAGES, RING_SLOTS, RingRequest, Service, type SharedRing } from './ring';

/** The back end's side of a ring. It trusts nothing in the shared pages, and works from its own copy of a request. */
export class BackRing {
  /** The oldest request that has not completed, after `fetch`. */
  readonly request = new RingRequest();
  private readonly deviceAddresses = array<u32>(RING_SLOTS);
  /** Of the client, or 0 while the ring is unused. */
  private handle: u32 = 0;
  private kind: Service = Service.Block;
  private mappedPages: u32 = 0;
  private completed: u32 = 0;
  private firstSector: u32 = 0;
  private sectors: u32 = 0;

  /** Its pages are mapped from `address` on. */
  constructor(private readonly address: u32) {}

  get clientHandle(): u32 {
    return this.handle;
  }

  get clientId(): u32 {
    return this.handle % (1 << HANDLE_INDEX_BITS);
  }

  get service(): Service {
    return this.kind;
  }

  get buffer(): u32 {
    return this.address + (1 + (this.completed % RING_SLOTS)) * PAGE_BYTES;
  }

  /** `buffer` as the device reaches it. */
  get deviceBuffer(): u32 {
    return this.deviceAddresses[this.completed % RING_SLOTS];
  }

  serves(service: Service): boolean {
    return this.handle !== 0 && this.kind === service;
  }

  /** False until the client has published its ring and shared it with this incarnation of the driver domain. */
  attach(handle: u32, service: Service): boolean {
    const frame = awaitPublished(handle, service, AT_ONCE);
    if (frame < 0 || !this.mapNext(u32(frame))) return false;
    for (let slot: u32 = 0; slot < RING_SLOTS; slot++) {
      if (!this.mapNext(this.shared.bufferFrames[slot])) break;
      this.deviceAddresses[slot] = dmaAddress(this.address + (1 + slot) * PAGE_BYTES);
    }
    if (this.mappedPages < RING_PAGES) {
      this.detach();
      return false;
    }
    this.handle = handle;
    this.kind = service;
    this.completed = this.shared.completed;
    this.firstSector = this.shared.firstSector;
    this.sectors = this.shared.sectors;
    return true;
  }

  /** The mappings keep a dead client's pages from being used again, so no device may still be working on them. */
  detach(): void {
    for (; this.mappedPages > 0; this.mappedPages--) unmapPage(this.address + (this.mappedPages - 1) * PAGE_BYTES);
    this.handle = 0;
  }

  /** Whether there is a request. */
  fetch(): boolean {
    const waiting = atomicOr(locationOf(this.shared.requested), 0) - this.completed;
    if (waiting === 0 || waiting > RING_SLOTS) return false;
    this.request.copyFrom(this.shared.requests[this.completed % RING_SLOTS]);
    return true;
  }

  /** Where `count` sectors from the request's lie on the disk, or -1 if they are not all the client's. */
  diskSector(count: u32): i32 {
    const sector = this.request.sector;
    return sector < this.sectors && count <= this.sectors - sector ? i32(this.firstSector + sector) : -1;
  }

  complete(result: i32): void {
    this.shared.requests[this.completed % RING_SLOTS].result = result;
    this.completed++;
    atomicSwap(locationOf(this.shared.completed), this.completed);
    notify(this.clientId);
  }

  private get shared(): SharedRing {
    return fromAddress<SharedRing>(this.address);
  }

  private mapNext(frame: u32): boolean {
    if (mapPage(this.address + this.mappedPages * PAGE_BYTES, frame) !== Status.Ok) return false;
    this.mappedPages++;
    return true;
  }
}
