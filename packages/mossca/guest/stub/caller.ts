// What the stub keeps for each process that may be inside it.

import { createMutex, lockMutex, onProgramStart, exit, Status, unlockMutex } from '@faultline/platform/guest/lib';
import { Call, CONTENDED, MAX_PROCESSES, MAY_WAIT, NAME_HASH_PRIME, NAME_HASH_START, PacketWord } from '../abi/index';
import { attach, callKernel, NOT_ON_MESH } from '../common/domain';
import { Waiter } from '../common/objects';
import { header } from '../common/packet';

export const waiters = objects(MAX_PROCESSES, (index) => new Waiter(index));

let isShared = false;

/** With priority inheritance. It costs nothing while the node has one process. */
export class LongLock {
  private readonly mutex: i32 = createMutex();

  acquire(): void {
    if (isShared) lockMutex(this.mutex);
  }

  release(): void {
    if (isShared) unlockMutex(this.mutex);
  }
}

/**
 * For a few instructions, in which nobody waits. It needs the µkernel only if its holder was preempted, and then that
 * runs above all until it lets go.
 */
export class ShortLock {
  /**
   * One more than its holder, with `CONTENDED`, or 0.
   * @atomic
   */
  private word: u32 = 0;

  acquire(): void {
    const own = ownProcess();
    while (compareAndSwap(locationOf(this.word), 0, own + 1) !== 0)
      callKernel(Call.Contend, own, locationOf(this.word));
  }

  release(): void {
    if ((atomicSwap(locationOf(this.word), 0) & CONTENDED) !== 0) callKernel(Call.Concede, ownProcess());
  }
}

/** Guards all of the stub's data. */
export const stubLock = new ShortLock();

/** Before any process runs. */
export function shareStub(): void {
  isShared = true;
}

export function ownProcess(): u32 {
  return threadPointer();
}

/** Starts the caller's request. */
export function prepare(operation: u32, object: u32, bytes: u32, argument: u32, mayWait: boolean): Waiter {
  const waiter = waiters[ownProcess()];
  waiter.packet.words[PacketWord.Header] = header(operation, object, bytes, waiter.owner) | (mayWait ? MAY_WAIT : 0);
  waiter.packet.words[PacketWord.Argument] = argument;
  return waiter;
}

/** Waits to be signalled, or with `network` for the interface's events to differ from `seen`. False at the time-out. */
export function awaitChange(timeout: u32, seen: u32, network: boolean): boolean {
  return callKernel(Call.Await, ownProcess(), timeout, seen, u32(network)) !== Status.TimedOut;
}

export function hashName(name: string): u32 {
  let hash: u32 = NAME_HASH_START;
  for (let at = addressOf(name); load8(at) !== 0; at++) hash = (hash ^ load8(at)) * NAME_HASH_PRIME;
  return hash;
}

function joinMesh(): void {
  if (!attach()) exit(NOT_ON_MESH);
}

onProgramStart.register(joinMesh);
