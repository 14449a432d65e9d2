import { DomainField, type DomainFlag, STORE_KEYS } from '../../abi/index';
import { findExtension, type ManifestRecord } from '../../common/index';
import { unboundWork } from '../deferred/work';
import type { HartSet } from '../hart-set';
import { instance } from '../instance';
import type { AddressSpace } from '../memory/address-space';
import { SpinLock } from '../spinlock';
import { InvocationServer } from './invocation';
import { DomainReaper, DomainTeardown } from './lifecycle';
import { EventPorts } from './ports';

/** Bounds on what one domain can take from the kernel's tables and heap. */
const MAX_OWN_THREADS = 64;
const MAX_OWN_OBJECTS = 32;

export class Domain {
  readonly manifest: ManifestRecord;
  readonly ports = new EventPorts();
  readonly server = new InvocationServer();
  readonly teardown: DomainTeardown = new DomainTeardown(this);
  readonly reaper: DomainReaper = new DomainReaper(this);

  // Guarded by the lock of the domain table.
  private name: u32 = 0;
  private readonly store = array<u32>(STORE_KEYS);

  readonly lock = new SpinLock();
  // Guarded by `lock`.
  private ended = false;
  private endStatus: i32 = 0;
  /** One until its teardown, and one for each of its threads and each invocation of it. */
  private references: u32 = 1;
  private threadCount: u32 = 0;
  private objectCount: u32 = 0;
  private pageCount: u32 = 0;

  constructor(
    readonly id: u32,
    private readonly mappings: AddressSpace,
  ) {
    this.manifest = instance.domainManifest(id);
  }

  get handle(): u32 {
    return this.name;
  }

  /** What a thread that enters the domain gets. The domain holds one reference to it. */
  get space(): AddressSpace {
    return this.mappings;
  }

  get hasEnded(): boolean {
    return this.ended;
  }

  /** The low byte of its exit code, or `PeerLost`. */
  get status(): i32 {
    return this.endStatus;
  }

  get ownThreads(): u32 {
    return this.threadCount;
  }

  is(flag: DomainFlag): boolean {
    return (this.manifest[DomainField.Flags] & flag) !== 0;
  }

  extension(pluginId: u32): Pointer<u32> | null {
    return findExtension(this.manifest[DomainField.Extensions], pluginId);
  }

  copyAffinityTo(set: HartSet): void {
    set.assign(this.manifest[DomainField.AffinityLow], this.manifest[DomainField.AffinityHigh]);
  }

  setHandle(handle: u32): void {
    this.name = handle;
  }

  published(key: u32): u32 {
    return this.store[key];
  }

  publish(key: u32, value: u32): void {
    this.store[key] = value;
  }

  /** For a recovery that has counted what the domain has. Its teardown is taken to be still to come. */
  recount(threadCount: u32, invocations: u32, objectCount: u32, pageCount: u32): void {
    this.references = 1 + threadCount + invocations;
    this.threadCount = threadCount;
    this.objectCount = objectCount;
    this.pageCount = pageCount;
  }

  /** Marks the domain as ended and queues its teardown. Whether it was living. */
  end(status: i32): boolean {
    this.lock.acquire();
    const wasLiving = !this.ended;
    if (wasLiving) {
      this.endStatus = status;
      this.ended = true;
      unboundWork.add(this.teardown);
    }
    this.lock.release();
    return wasLiving;
  }

  /** Fails once the domain has ended. */
  retain(): boolean {
    this.lock.acquire();
    const isLiving = !this.ended;
    if (isLiving) this.references++;
    this.lock.release();
    return isLiving;
  }

  /** Whether that was the last reference. */
  release(): boolean {
    this.lock.acquire();
    const isLast = --this.references === 0;
    this.lock.release();
    return isLast;
  }

  /** Takes a reference too. */
  addThread(): boolean {
    this.lock.acquire();
    const hasRoom = !this.ended && this.threadCount < MAX_OWN_THREADS;
    if (hasRoom) {
      this.threadCount++;
      this.references++;
    }
    this.lock.release();
    return hasRoom;
  }

  /** Whether that was its last thread. The reference stays with the caller. */
  removeThread(): boolean {
    this.lock.acquire();
    const isLast = --this.threadCount === 0;
    this.lock.release();
    return isLast;
  }

  /** Counts a frame against the quota, or with -1 gives one back. Whether it fits. */
  chargePages(change: i32): boolean {
    this.lock.acquire();
    const fits = this.pageCount + change <= this.manifest[DomainField.PageQuota];
    if (fits) this.pageCount += change;
    this.lock.release();
    return fits;
  }

  chargeObjects(change: i32): boolean {
    this.lock.acquire();
    const fits = this.objectCount + change <= MAX_OWN_OBJECTS;
    if (fits) this.objectCount += change;
    this.lock.release();
    return fits;
  }
}
