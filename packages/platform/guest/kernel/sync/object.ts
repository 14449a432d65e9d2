import { MAX_SYNC_OBJECTS, Status } from '../../abi/index';
import { Job } from '../deferred/job';
import { rcu } from '../deferred/rcu';
import type { Domain } from '../domain/domain';
import { indexOfHandle, nextHandle } from '../handle';
import { onHypercallCommit } from '../hooks';
import { heap } from '../memory/heap';
import { WaitQueue } from '../sched/wait-queue';
import { SpinLock } from '../spinlock';

export const enum SyncKind {
  Semaphore,
  Mutex,
  Mailbox,
}

/** Lives until it is destroyed or its owner ends. As a job, it frees itself after a grace period. */
export abstract class SyncObject extends Job {
  /** Its lock guards the object. */
  readonly waiters = new WaitQueue();
  private name: u32 = 0;
  protected isClosed = false;

  constructor(
    readonly kind: SyncKind,
    readonly owner: Domain,
    /** Whether other domains may use it. */
    readonly isShared: boolean,
  ) {
    super();
  }

  get handle(): u32 {
    return this.name;
  }

  setHandle(handle: u32): void {
    this.name = handle;
  }

  /** Whoever waits, now or later, gets `PeerLost`. */
  close(): void {
    this.waiters.lock.acquire();
    this.isClosed = true;
    this.waiters.wakeAll();
    this.waiters.lock.release();
  }

  run(): void {
    // A grace period has passed, which is all that an object waits for.
  }

  override release(): void {
    this.waiters.lock.destroy();
    heap.free(addressOf(this));
  }
}

export class SyncTable {
  readonly lock = new SpinLock();
  // Guarded by `lock`. Readers use the slots under RCU.
  private readonly slots = array<SyncObject | null>(MAX_SYNC_OBJECTS);
  private usedSlots: u32 = 0;
  private lastHandle: u32 = 0;

  /** No object has this index or a higher one. */
  get end(): u32 {
    return this.usedSlots;
  }

  at(index: u32): SyncObject | null {
    return this.slots[index];
  }

  find(handle: u32): SyncObject | null {
    const object = indexOfHandle(handle) < MAX_SYNC_OBJECTS ? this.slots[indexOfHandle(handle)] : null;
    return object !== null && object.handle === handle ? object : null;
  }

  /** Gives the handle. Where there is no room, it frees the object. */
  add(object: SyncObject): i32 {
    let handle: i32 = Status.NoMemory;
    if (object.owner.chargeObjects(1)) {
      handle = this.insert(object);
      if (handle < 0) object.owner.chargeObjects(-1);
    }
    if (handle < 0) object.release();
    return handle;
  }

  destroy(object: SyncObject): void {
    const index = indexOfHandle(object.handle);
    object.close();
    this.lock.acquire();
    const isListed = this.slots[index] === object;
    if (isListed) {
      this.slots[index] = null;
      onHypercallCommit(Status.Ok);
      rcu.defer(object);
    }
    this.lock.release();
    if (isListed) object.owner.chargeObjects(-1);
  }

  /** For a recovery: takes `end` from the slots themselves. */
  findEnd(): void {
    let end: u32 = MAX_SYNC_OBJECTS;
    while (end > 0 && this.slots[end - 1] === null) end--;
    this.usedSlots = end;
  }

  /** For a recovery: empties a slot without touching what was in it. */
  forget(index: u32): void {
    this.slots[index] = null;
  }

  destroyAllOf(owner: Domain): void {
    for (let index: u32 = 0; index < this.usedSlots; index++) {
      const object = this.slots[index];
      if (object !== null && object.owner === owner) this.destroy(object);
    }
  }

  private insert(object: SyncObject): i32 {
    let handle: i32 = Status.NoMemory;
    this.lock.acquire();
    let index: u32 = 0;
    while (index < MAX_SYNC_OBJECTS && this.slots[index] !== null) index++;
    if (index < MAX_SYNC_OBJECTS) {
      handle = nextHandle(this.lastHandle, index);
      this.lastHandle = handle;
      object.setHandle(handle);
      if (index >= this.usedSlots) this.usedSlots = index + 1;
      this.slots[index] = object;
      onHypercallCommit(handle);
    }
    this.lock.release();
    return handle;
  }
}

export const syncObjects = new SyncTable();
