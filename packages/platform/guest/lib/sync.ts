// Semaphores, mutexes and mailboxes are the kernel's. A shared one can be used by any domain that has its handle.

import { Hypercall, type Status } from '../abi/index';
import { highWord } from '../common/time';
import { FOREVER } from './time';

export function createSemaphore(count: u32, shared = false): i32 {
  return environmentCall(Hypercall.SemaphoreCreate, 0, count, u32(shared));
}

export function awaitSemaphore(semaphore: u32, deadline: u64 = FOREVER): Status {
  return environmentCall(Hypercall.SemaphoreWait, 0, semaphore, u32(deadline), highWord(deadline)) as Status;
}

export function postSemaphore(semaphore: u32): Status {
  return environmentCall(Hypercall.SemaphorePost, 0, semaphore) as Status;
}

export function createMutex(shared = false): i32 {
  return environmentCall(Hypercall.MutexCreate, 0, u32(shared));
}

/** 0, or 1 if the last holder died with it. */
export function lockMutex(mutex: u32, deadline: u64 = FOREVER): i32 {
  return environmentCall(Hypercall.MutexLock, 0, mutex, u32(deadline), highWord(deadline));
}

export function unlockMutex(mutex: u32): Status {
  return environmentCall(Hypercall.MutexUnlock, 0, mutex) as Status;
}

export function createMailbox(capacity: u32, shared = false): i32 {
  return environmentCall(Hypercall.MailboxCreate, 0, capacity, u32(shared));
}

/** A message is below 2³¹. */
export function putMessage(mailbox: u32, message: u32, deadline: u64 = FOREVER): Status {
  return environmentCall(Hypercall.MailboxPut, 0, mailbox, message, u32(deadline), highWord(deadline)) as Status;
}

export function getMessage(mailbox: u32, deadline: u64 = FOREVER): i32 {
  return environmentCall(Hypercall.MailboxGet, 0, mailbox, u32(deadline), highWord(deadline));
}

export function destroyObject(object: u32): Status {
  return environmentCall(Hypercall.ObjectDestroy, 0, object) as Status;
}
