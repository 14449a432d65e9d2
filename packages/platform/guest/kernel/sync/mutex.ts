// A mutex passes straight to its most urgent waiter, and its holder runs at that waiter's priority until then.

import { Status } from '../../abi/index';
import type { Domain } from '../domain/domain';
import { onHypercallCommit } from '../hooks';
import { Link } from '../list';
import { changePriority } from '../sched/scheduler';
import type { Thread } from '../sched/thread';
import { SpinLock } from '../spinlock';
import { SyncKind, SyncObject } from './object';

/** Ends the walk where threads have deadlocked in a ring. */
const MAX_CHAIN = 16;
const HOLDER_DIED = 1;

/** Guards who holds which mutex, so that a chain of holders stands still while it is walked. */
export const inheritanceLock = new SpinLock();

export class Mutex extends SyncObject {
  readonly heldLink: Link<Mutex> = new Link<Mutex>(this);
  private wasAbandoned = false;

  constructor(owner: Domain, isShared: boolean) {
    super(SyncKind.Mutex, owner, isShared);
  }

  /** Succeeds for the holder, which is how a waiter learns that its turn has come. It does not nest. */
  lock(thread: Thread, deadline: u64): i32 {
    let result: i32 = Status.PeerLost;
    inheritanceLock.acquire();
    this.waiters.lock.acquire();
    if (!this.isClosed) {
      if (this.waiters.holder === null) this.giveTo(thread);
      if (this.waiters.holder !== thread) result = this.waiters.wait(thread, deadline);
      else result = this.wasAbandoned ? HOLDER_DIED : Status.Ok;
    }
    this.waiters.lock.release();
    if (this.waiters.holder !== thread) updatePriority(this.waiters.holder);
    inheritanceLock.release();
    return result;
  }

  unlock(thread: Thread): Status {
    inheritanceLock.acquire();
    const isHolder = this.waiters.holder === thread;
    if (isHolder) this.passOn(false);
    inheritanceLock.release();
    return isHolder ? Status.Ok : Status.Denied;
  }

  override close(): void {
    inheritanceLock.acquire();
    super.close();
    if (this.waiters.holder !== null) this.passOn(true);
    inheritanceLock.release();
  }

  /** With the inheritance lock held. */
  passOn(isAbandoned: boolean): void {
    const holder = this.waiters.holder as Thread;
    this.waiters.lock.acquire();
    holder.heldMutexes.remove(this.heldLink);
    this.wasAbandoned = isAbandoned;
    const next = this.waiters.mostUrgent();
    this.giveTo(next);
    if (!isAbandoned) onHypercallCommit(Status.Ok);
    if (next !== null) this.waiters.wakeOne(next);
    this.waiters.lock.release();
    updatePriority(holder);
  }

  waitingPriority(): u32 {
    this.waiters.lock.acquire();
    const waiter = this.waiters.mostUrgent();
    this.waiters.lock.release();
    return waiter === null ? 0 : waiter.priority;
  }

  private giveTo(thread: Thread | null): void {
    this.waiters.setHolder(thread);
    if (thread !== null) thread.heldMutexes.append(this.heldLink);
  }
}

function awaitedHolder(thread: Thread): Thread | null {
  const queue = thread.waitingOn;
  return queue === null ? null : queue.holder;
}

/** With the inheritance lock held: gives a thread the priority that it is due, and likewise those it waits for. */
function updatePriority(thread: Thread | null): void {
  for (let depth = 0; thread !== null && depth < MAX_CHAIN; depth++) {
    let due = thread.basePriority;
    for (let link = thread.heldMutexes.head; link !== null; link = link.next) {
      const lent = link.item.waitingPriority();
      if (lent > due) due = lent;
    }
    if (due === thread.priority) return;
    changePriority(thread, due);
    thread = awaitedHolder(thread);
  }
}

export function setBasePriority(thread: Thread, priority: u32): void {
  inheritanceLock.acquire();
  thread.setBasePriority(priority);
  updatePriority(thread);
  inheritanceLock.release();
}

/** For a thread that ends: it stops waiting, takes back the priority it lent, and passes on what it holds. */
export function abandonMutexes(thread: Thread): void {
  inheritanceLock.acquire();
  const holder = awaitedHolder(thread);
  thread.stopWaiting();
  updatePriority(holder);
  for (let mutex = thread.heldMutexes.first; mutex !== null; mutex = thread.heldMutexes.first) mutex.passOn(true);
  inheritanceLock.release();
}
