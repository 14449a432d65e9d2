import { Status } from '../../abi/index';
import type { Domain } from '../domain/domain';
import { onHypercallCommit } from '../hooks';
import type { Thread } from '../sched/thread';
import { SyncKind, SyncObject } from './object';

const MAX_COUNT = 0xffff_ffff;

export class Semaphore extends SyncObject {
  constructor(
    owner: Domain,
    isShared: boolean,
    private count: u32,
  ) {
    super(SyncKind.Semaphore, owner, isShared);
  }

  wait(thread: Thread, deadline: u64): i32 {
    let result: i32 = Status.Ok;
    this.waiters.lock.acquire();
    if (this.isClosed) result = Status.PeerLost;
    else if (this.count > 0) this.count--;
    else result = this.waiters.wait(thread, deadline);
    if (onHypercallCommit.used && result === Status.Ok) onHypercallCommit(result);
    this.waiters.lock.release();
    return result;
  }

  /** Wakes all waiters to try again, since one that was chosen might end before it does. */
  post(): Status {
    this.waiters.lock.acquire();
    const hasRoom = this.count !== MAX_COUNT;
    if (hasRoom) {
      this.count++;
      onHypercallCommit(Status.Ok);
    }
    this.waiters.wakeAll();
    this.waiters.lock.release();
    return hasRoom ? Status.Ok : Status.Invalid;
  }
}
