// Without the log, nothing says whether a call that was cut short had taken effect. Most calls can be repeated, or
// fail for all to see when they are. These would silently count twice, so where the failed kernel's state says that one
// may well have taken effect, its domain is given up.

import {
  Hypercall,
  indexOfHandle,
  MAX_SYNC_OBJECTS,
  Reg,
  syncObjects,
  type Thread,
  threads,
  UNLOCKED,
} from '@faultline/platform/guest/kernel';
import { isInKernelPool } from '../addresses';
import { isInHypercall } from '../preserve/hypercall-mark';

/** Before the locks and wait queues are reset. */
export function mayHaveTakenEffect(thread: Thread): boolean {
  if (!isInHypercall(thread)) return false;
  switch (thread.frame.registers[Reg.A7] as Hypercall) {
    case Hypercall.SemaphoreWait:
    case Hypercall.SemaphorePost:
    case Hypercall.MailboxPut:
    case Hypercall.MailboxGet:
      return thread.waitingOn === null && isLocked(thread.argument(0));
    case Hypercall.ThreadCreate:
      return hasThreadAt(thread, thread.argument(0), thread.argument(1));
    default:
      return false;
  }
}

function isLocked(handle: u32): boolean {
  const object = syncObjects.at(indexOfHandle(handle) % MAX_SYNC_OBJECTS);
  return object !== null && isInKernelPool(addressOf(object)) && object.waiters.lock.word !== UNLOCKED;
}

function hasThreadAt(parent: Thread, entry: u32, stackTop: u32): boolean {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null || !isInKernelPool(addressOf(thread)) || thread.home !== parent.domain) continue;
    if (thread.frame.registers[Reg.Pc] === entry && thread.frame.registers[Reg.Sp] === stackTop) return true;
  }
  return false;
}
