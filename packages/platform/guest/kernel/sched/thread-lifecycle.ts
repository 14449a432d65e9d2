import { MAX_THREADS, Status } from '../../abi/index';
import { Reg } from '../../common/index';
import { Job } from '../deferred/job';
import { rcu } from '../deferred/rcu';
import type { Domain } from '../domain/domain';
import { exitDomain, releaseDomain } from '../domain/lifecycle';
import { indexOfHandle, nextHandle } from '../handle';
import { Attention, thisHart } from '../hart';
import { onThreadCreated, onThreadFinished } from '../hooks';
import { heap } from '../memory/heap';
import { abandonMutexes } from '../sync/mutex';
import { Thread } from './thread';
import { WaitQueue } from './wait-queue';

export class ThreadTable {
  /** Threads that wait for another to finish. Its lock guards the table, which readers use under RCU. */
  readonly joiners = new WaitQueue();
  private readonly slots = array<Thread | null>(MAX_THREADS);
  private usedSlots: u32 = 0;
  private lastHandle: u32 = 0;

  /** No thread has this index or a higher one. */
  get end(): u32 {
    return this.usedSlots;
  }

  at(index: u32): Thread | null {
    return this.slots[index];
  }

  find(handle: u32): Thread | null {
    const thread = this.slots[indexOfHandle(handle)];
    return thread !== null && thread.handle === handle ? thread : null;
  }

  add(thread: Thread): boolean {
    this.joiners.lock.acquire();
    let index: u32 = 0;
    while (index < MAX_THREADS && this.slots[index] !== null) index++;
    if (index < MAX_THREADS) {
      this.lastHandle = nextHandle(this.lastHandle, index);
      thread.setHandle(this.lastHandle);
      if (index >= this.usedSlots) this.usedSlots = index + 1;
      this.slots[index] = thread;
    }
    this.joiners.lock.release();
    return index < MAX_THREADS;
  }

  remove(thread: Thread): void {
    this.joiners.lock.acquire();
    this.slots[indexOfHandle(thread.handle)] = null;
    this.joiners.wakeAll();
    this.joiners.lock.release();
  }

  /** For a recovery: takes `end` from the slots themselves. */
  findEnd(): void {
    let end: u32 = MAX_THREADS;
    while (end > 0 && this.slots[end - 1] === null) end--;
    this.usedSlots = end;
  }

  /** For a recovery: empties a slot without touching what was in it. */
  forget(index: u32): void {
    this.slots[index] = null;
  }

  join(waiter: Thread, handle: u32, deadline: u64): i32 {
    this.joiners.lock.acquire();
    const result = this.find(handle) === null ? Status.Ok : this.joiners.wait(waiter, deadline);
    this.joiners.lock.release();
    return result;
  }
}

export const threads = new ThreadTable();

export class ThreadReaper extends Job {
  constructor(private readonly thread: Thread) {
    super();
  }

  run(): void {
    // A grace period has passed, which is all that a thread waits for.
  }

  override release(): void {
    heap.free(addressOf(this.thread));
  }
}

/** A thread that runs once it is woken. `null` if the domain has ended, or there is no room. */
export function createThread(home: Domain, entry: u32, stackTop: u32, priority: u32): Thread | null {
  const block = heap.allocate(sizeOf<Thread>());
  if (block === 0) return null;
  const thread = place(block, new Thread(home, priority));
  thread.frame.registers[Reg.Pc] = entry;
  thread.frame.registers[Reg.Sp] = stackTop;
  home.copyAffinityTo(thread.affinity);
  if (home.addThread()) {
    if (threads.add(thread)) {
      onThreadCreated(thread);
      return thread;
    }
    home.removeThread();
    releaseDomain(home);
  }
  heap.free(block);
  return null;
}

/** Ends this hart's current thread, which is in its home domain. The last thread ends the domain, unless it serves. */
export function finishThread(thread: Thread): void {
  const hart = thisHart();
  const home = thread.home;
  abandonMutexes(thread);
  thread.timer.cancel();
  home.ports.dropHandler(thread);
  hart.load(null);
  hart.runQueue.finishCurrent();
  hart.request(Attention.Schedule);
  onThreadFinished(thread);
  threads.remove(thread);
  if (home.removeThread() && !home.server.isServing) exitDomain(home, 0);
  releaseDomain(home);
  rcu.defer(thread.reaper);
}
