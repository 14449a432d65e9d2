import { MAX_MAILBOX_CAPACITY, Status } from '../../abi/index';
import type { Domain } from '../domain/domain';
import { onHypercallCommit } from '../hooks';
import type { Thread } from '../sched/thread';
import { SyncKind, SyncObject } from './object';

/** A bounded queue of one-word messages. */
export class Mailbox extends SyncObject {
  private readonly messages = array<u32>(MAX_MAILBOX_CAPACITY);
  private oldest: u32 = 0;
  private count: u32 = 0;

  constructor(
    owner: Domain,
    isShared: boolean,
    private readonly capacity: u32,
  ) {
    super(SyncKind.Mailbox, owner, isShared);
  }

  put(thread: Thread, message: u32, deadline: u64): i32 {
    let result: i32 = Status.Ok;
    this.waiters.lock.acquire();
    if (this.isClosed) {
      result = Status.PeerLost;
    } else if (this.count === this.capacity) {
      result = this.waiters.wait(thread, deadline);
    } else {
      this.messages[(this.oldest + this.count) % MAX_MAILBOX_CAPACITY] = message;
      this.count++;
      onHypercallCommit(result);
      this.waiters.wakeAll();
    }
    this.waiters.lock.release();
    return result;
  }

  get(thread: Thread, deadline: u64): i32 {
    let result: i32 = Status.PeerLost;
    this.waiters.lock.acquire();
    if (this.count > 0) {
      result = this.messages[this.oldest];
      this.oldest = (this.oldest + 1) % MAX_MAILBOX_CAPACITY;
      this.count--;
      onHypercallCommit(result);
      this.waiters.wakeAll();
    } else if (!this.isClosed) {
      result = this.waiters.wait(thread, deadline);
    }
    this.waiters.lock.release();
    return result;
  }
}
