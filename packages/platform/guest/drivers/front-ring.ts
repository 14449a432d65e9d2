import {
  allocatePage,
  awaitEvents,
  domainHandle,
  mapPage,
  mappingAddress,
  notify,
  now,
  openChannel,
  PAGE_BYTES,
  publish,
  sharePage,
  Status,
  thisDomain,
  timeoutAfter,
} from '../lib/index';
import { MAX_RING_DOMAINS, RING_PAGES, RING_SLOTS, RingRequest, type Service, type SharedRing } from './ring';

/** After this long without a reply, the back end is prodded again. */
const REMINDER_MICROSECONDS = 1000;
/** How long a driver domain may be gone before its clients give up. */
const ABSENCE_MICROSECONDS = 5000;

/** The front end's side of a ring. It keeps its own copy of each request, to send again to a restarted driver domain. */
export class FrontRing {
  private readonly frames = array<u32>(RING_PAGES);
  private readonly sent = objects(RING_SLOTS, () => new RingRequest());
  private address: u32 = 0;
  private driver: u32 = 0;
  /** The incarnation that the pages are shared with, or 0. */
  private driverHandle: i32 = 0;
  private firstSector: u32 = 0;
  private sectors: u32 = 0;
  private requested: u32 = 0;
  private consumed: u32 = 0;

  get outstanding(): u32 {
    return this.requested - this.consumed;
  }

  /** The buffer of the next request. It is free while fewer than `RING_SLOTS` are outstanding. */
  get nextBuffer(): u32 {
    return this.bufferOf(this.requested);
  }

  /** The buffer of the request that `finish` last returned for. */
  get finishedBuffer(): u32 {
    return this.bufferOf(this.consumed - 1);
  }

  /** Takes `RING_PAGES` of the mapping area from `firstPage` on. The driver domain need not exist yet. */
  open(driver: u32, service: Service, firstPage: u32, firstSector: u32, sectors: u32): Status {
    if (driver >= MAX_RING_DOMAINS || thisDomain() >= MAX_RING_DOMAINS) return Status.Invalid;
    this.address = mappingAddress(firstPage);
    this.driver = driver;
    this.firstSector = firstSector;
    this.sectors = sectors;
    for (let page: u32 = 0; page < RING_PAGES; page++) {
      const frame = allocatePage();
      const status = frame < 0 ? (frame as Status) : mapPage(this.address + page * PAGE_BYTES, u32(frame));
      if (status !== Status.Ok) return status;
      this.frames[page] = u32(frame);
    }
    const status = openChannel(driver, driver, thisDomain());
    if (status !== Status.Ok) return status;
    this.followDriver();
    return publish(service, this.frames[0]);
  }

  submit(operation: u32, sector: u32, bytes: u32): void {
    const slot = this.requested % RING_SLOTS;
    const request = this.sent[slot];
    request.operation = operation;
    request.sector = sector;
    request.bytes = bytes;
    this.shared.requests[slot].copyFrom(request);
    this.requested++;
    atomicSwap(locationOf(this.shared.requested), this.requested);
    notify(this.driver);
  }

  /** Waits for the oldest request, and gives its result, or `PeerLost` if the driver domain stays away. */
  finish(): i32 {
    let patience: u64 = 0n;
    while (!this.hasReply()) {
      if (this.followDriver()) patience = 0n;
      else if (patience === 0n) patience = timeoutAfter(ABSENCE_MICROSECONDS);
      else if (now() > patience) return Status.PeerLost;
      if (awaitEvents(u32(1) << this.driver, timeoutAfter(REMINDER_MICROSECONDS)) < 0) notify(this.driver);
    }
    return this.shared.requests[this.consumed++ % RING_SLOTS].result;
  }

  private get shared(): SharedRing {
    return fromAddress<SharedRing>(this.address);
  }

  private bufferOf(request: u32): u32 {
    return this.address + (1 + (request % RING_SLOTS)) * PAGE_BYTES;
  }

  /** A count that runs ahead of the requests is a failing driver's, and no reply. */
  private hasReply(): boolean {
    const replies = atomicOr(locationOf(this.shared.completed), 0) - this.consumed;
    return replies !== 0 && replies <= this.outstanding;
  }

  /** Connects to the driver domain if it is a new one. Whether there is one. */
  private followDriver(): boolean {
    const handle = domainHandle(this.driver);
    if (handle < 0 || handle === this.driverHandle) return handle >= 0;
    this.driverHandle = handle;
    // The old driver may have left anything in the ring. The new one sees it only once its page is shared, last.
    const shared = this.shared;
    shared.firstSector = this.firstSector;
    shared.sectors = this.sectors;
    shared.requested = this.requested;
    shared.completed = this.consumed;
    for (let slot: u32 = 0; slot < RING_SLOTS; slot++) {
      shared.requests[slot].copyFrom(this.sent[slot]);
      shared.bufferFrames[slot] = this.frames[slot + 1];
      sharePage(this.frames[slot + 1], u32(handle), true);
    }
    sharePage(this.frames[0], u32(handle), true);
    notify(this.driver);
    return true;
  }
}
