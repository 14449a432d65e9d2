import { Hypercall, MAX_MAILBOX_CAPACITY, Status } from '../../abi/index';
import { heap } from '../memory/heap';
import type { Thread } from '../sched/thread';
import { Mailbox } from '../sync/mailbox';
import { Mutex } from '../sync/mutex';
import { SyncKind, type SyncObject, syncObjects } from '../sync/object';
import { Semaphore } from '../sync/semaphore';

export function syncCall(thread: Thread, call: Hypercall): i32 {
  if (call === Hypercall.SemaphoreCreate) return createSemaphore(thread);
  if (call === Hypercall.MutexCreate) return createMutex(thread);
  if (call === Hypercall.MailboxCreate) return createMailbox(thread);
  if (call > Hypercall.ObjectDestroy) return Status.Unknown;

  const object = syncObjects.find(thread.argument(0));
  if (object === null) return Status.PeerLost;
  const isOwn = object.owner === thread.domain;
  if (call !== Hypercall.ObjectDestroy) return isOwn || object.isShared ? use(thread, call, object) : Status.Denied;
  if (!isOwn) return Status.Denied;
  syncObjects.destroy(object);
  return Status.Ok;
}

function use(thread: Thread, call: Hypercall, object: SyncObject): i32 {
  if (object.kind === SyncKind.Semaphore) {
    if (call === Hypercall.SemaphoreWait) return (object as Semaphore).wait(thread, thread.deadlineArgument(1));
    if (call === Hypercall.SemaphorePost) return (object as Semaphore).post();
  } else if (object.kind === SyncKind.Mutex) {
    if (call === Hypercall.MutexLock) return (object as Mutex).lock(thread, thread.deadlineArgument(1));
    if (call === Hypercall.MutexUnlock) return (object as Mutex).unlock(thread);
  } else if (call === Hypercall.MailboxGet) {
    return (object as Mailbox).get(thread, thread.deadlineArgument(1));
  } else if (call === Hypercall.MailboxPut && i32(thread.argument(1)) >= 0) {
    return (object as Mailbox).put(thread, thread.argument(1), thread.deadlineArgument(2));
  }
  return Status.Invalid;
}

function createSemaphore(thread: Thread): i32 {
  const block = heap.allocate(sizeOf<Semaphore>());
  if (block === 0) return Status.NoMemory;
  return syncObjects.add(place(block, new Semaphore(thread.domain, thread.argument(1) !== 0, thread.argument(0))));
}

function createMutex(thread: Thread): i32 {
  const block = heap.allocate(sizeOf<Mutex>());
  if (block === 0) return Status.NoMemory;
  return syncObjects.add(place(block, new Mutex(thread.domain, thread.argument(0) !== 0)));
}

function createMailbox(thread: Thread): i32 {
  const capacity = thread.argument(0);
  if (capacity === 0 || capacity > MAX_MAILBOX_CAPACITY) return Status.Invalid;
  const block = heap.allocate(sizeOf<Mailbox>());
  if (block === 0) return Status.NoMemory;
  return syncObjects.add(place(block, new Mailbox(thread.domain, thread.argument(1) !== 0, capacity)));
}
