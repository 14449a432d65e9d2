import { HANDLE_INDEX_BITS, MAX_DOMAINS, Status } from '../../abi/index';
import { indexOfHandle, nextHandle } from '../handle';
import { onHypercallCommit } from '../hooks';
import { instance } from '../instance';
import type { Thread } from '../sched/thread';
import { WaitQueue } from '../sched/wait-queue';
import type { Domain } from './domain';

/** One domain at a time for each record of the manifest. Readers use it under RCU. */
export class DomainTable {
  /** Threads that wait for a domain to publish or to end. Its lock guards the table and the domains' stores. */
  readonly watchers = new WaitQueue();
  private readonly slots = array<Domain | null>(MAX_DOMAINS);
  /** 0 for a domain that has never existed. */
  private readonly lastHandles = array<u32>(MAX_DOMAINS);
  private readonly statuses = array<i16>(MAX_DOMAINS);
  private readonly returning = array<boolean>(MAX_DOMAINS);

  /** Living, or ended and not yet gone. */
  at(id: u32): Domain | null {
    return this.slots[id];
  }

  /** Whether a domain's argument is an id or a handle of this instance's. */
  isName(name: u32): boolean {
    return indexOfHandle(name) < instance.domainCount;
  }

  /** The living domain with this id or handle. */
  find(name: u32): Domain | null {
    const domain = this.incarnation(name);
    return domain !== null && !domain.hasEnded ? domain : null;
  }

  /** Whether a domain with this id is to be created as soon as the present one is gone. */
  isReturning(id: u32): boolean {
    return this.returning[id];
  }

  setReturning(id: u32, returning: boolean): void {
    this.returning[id] = returning;
  }

  /** How the last domain with this id ended. */
  lastStatus(id: u32): i32 {
    return this.statuses[id];
  }

  /** `Busy` while the id is taken. With `firstOnly`, `Denied` if it has been. */
  mayAdd(id: u32, firstOnly: boolean): Status {
    if (this.slots[id] !== null) return Status.Busy;
    return firstOnly && this.lastHandles[id] !== 0 ? Status.Denied : Status.Ok;
  }

  add(domain: Domain, firstOnly: boolean): Status {
    const id = domain.id;
    this.watchers.lock.acquire();
    const status = this.mayAdd(id, firstOnly);
    if (status === Status.Ok) {
      domain.setHandle(nextHandle(this.lastHandles[id], id));
      this.slots[id] = domain;
      this.lastHandles[id] = domain.handle;
      onHypercallCommit(domain.handle);
    }
    this.watchers.lock.release();
    return status;
  }

  remove(domain: Domain): void {
    this.watchers.lock.acquire();
    this.statuses[domain.id] = domain.status;
    this.slots[domain.id] = null;
    this.watchers.wakeAll();
    this.watchers.lock.release();
  }

  /** For a recovery: the domain with this id is lost, and is not touched. */
  forget(id: u32): void {
    this.statuses[id] = Status.PeerLost;
    this.slots[id] = null;
  }

  publish(domain: Domain, key: u32, value: u32): void {
    this.watchers.lock.acquire();
    domain.publish(key, value);
    this.watchers.wakeAll();
    this.watchers.lock.release();
  }

  /** A domain that has yet to be created is waited for. */
  read(thread: Thread, name: u32, key: u32, deadline: u64): i32 {
    this.watchers.lock.acquire();
    const domain = this.find(name);
    let result: i32 = domain === null ? 0 : domain.published(key);
    if (domain === null && this.lastHandles[indexOfHandle(name)] !== 0) result = Status.PeerLost;
    else if (result === 0) result = this.watchers.wait(thread, deadline);
    this.watchers.lock.release();
    return result;
  }

  awaitEnd(thread: Thread, name: u32, deadline: u64): i32 {
    const id = indexOfHandle(name);
    this.watchers.lock.acquire();
    const lastHandle = this.lastHandles[id];
    let result: i32 = this.statuses[id];
    if (this.incarnation(name) !== null) result = this.watchers.wait(thread, deadline);
    else if (lastHandle === 0 || (name !== id && name !== lastHandle)) result = Status.NotFound;
    this.watchers.lock.release();
    return result;
  }

  private incarnation(name: u32): Domain | null {
    const domain = this.isName(name) ? this.slots[indexOfHandle(name)] : null;
    return domain !== null && (name >> HANDLE_INDEX_BITS === 0 || domain.handle === name) ? domain : null;
  }
}

export const domains = new DomainTable();
