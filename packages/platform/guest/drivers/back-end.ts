// What the block and network back ends have in common. Each gives its device one client's request at a time.

import { exit, FOREVER, mappingAddress, now, timeoutAfter } from '../lib/index';
import { BackRing } from './back-ring';
import { RING_PAGES, type Service } from './ring';
import { VirtioDevice } from './virtio';

export const MAX_DEVICES = 2;
export const MAX_RINGS = 12;
/** The driver domain's exit code when a device will not work. */
export const DEVICE_FAILED = 2;

const TIMEOUT_MICROSECONDS = 1500;
const MAX_ATTEMPTS = 4;

/** The mapping area starts with a page for each device's registers. */
export const rings = objects(MAX_RINGS, (index) => new BackRing(mappingAddress(MAX_DEVICES + index * RING_PAGES)));

export abstract class BackEnd {
  readonly device = new VirtioDevice();
  /** The ring whose request the device has. */
  private busyWith: BackRing | null = null;
  private attempts: u32 = 0;
  private expiry: u64 = FOREVER;
  private lastServed: u32 = 0;

  /** `service` is the one whose requests go to the device. */
  constructor(private readonly service: Service) {}

  get deadline(): u64 {
    return this.expiry;
  }

  /** Makes sure that the device is not working on the ring's pages. */
  abandon(ring: BackRing): void {
    if (this.busyWith !== ring) return;
    this.release();
    this.restart();
  }

  restart(): void {
    if (!this.device.reset()) exit(DEVICE_FAILED);
    this.startDevice();
  }

  /** Resets a device that is late and gives it the request again, or gives an idle one the next client's in turn. */
  advance(): void {
    const late = this.busyWith;
    if (late !== null && now() >= this.expiry) {
      if (this.attempts === MAX_ATTEMPTS) exit(DEVICE_FAILED);
      this.restart();
      this.attempt(late);
    }
    for (let step: u32 = 0; step < MAX_RINGS && this.busyWith === null; step++) {
      this.lastServed = (this.lastServed + 1) % MAX_RINGS;
      const ring = rings[this.lastServed];
      while (this.busyWith === null && ring.serves(this.service) && ring.fetch()) this.attempt(ring);
    }
  }

  abstract handleInterrupt(): void;

  /** For when the device has answered. Gives the ring that it was working for. */
  protected release(): BackRing | null {
    const ring = this.busyWith;
    this.busyWith = null;
    this.attempts = 0;
    this.expiry = FOREVER;
    return ring;
  }

  /** Installs the queues of a device that has been reset, and starts it. */
  protected abstract startDevice(): void;

  /** Gives the ring's request to the device. One that makes no sense is completed with an error instead. */
  protected abstract submit(ring: BackRing): boolean;

  private attempt(ring: BackRing): void {
    if (!this.submit(ring)) return;
    this.busyWith = ring;
    this.attempts++;
    this.expiry = timeoutAfter(TIMEOUT_MICROSECONDS);
  }
}
