// What the server's components agree on, and the little library that each of them links.
//
// A connection is named in every layer by the handle that `tcp` gave it, and each layer keeps its part in the slot that
// the handle's low bits give. A layer that has restarted knows no handle, so it refuses to go on with a connection of
// which it has lost a part.

import { exit, Status, thisDomain } from '@faultline/platform/guest/lib';
import { call } from '../component/index';

export const SLOTS = 8;
/** In the application's event group, after one bit for each slot. */
export const NEW_CONNECTION = SLOTS;
export const APPLICATION_GROUP = 0;
export const EVENT_GROUPS = 3;
export const MAX_PATH_BYTES = 32;
export const MAX_BODY_BYTES = 256;

/** Results beside `Status`. A read that has nothing yet gives 0. */
export const enum Reading {
  End = -20,
  Quit = -21,
}

export const enum Side {
  Network,
  Application,
}

const GAVE_UP = 1;

export function slotOf(handle: u32): u32 {
  return handle % SLOTS;
}

/** A component that needs one that is gone has no work left. */
export function alive(result: i32): i32 {
  if (result === Status.PeerLost) exit(GAVE_UP);
  return result;
}

/** Whether the bytes at an address begin with the text. */
export function startsWith(address: u32, bytes: u32, text: string): boolean {
  for (let at: u32 = 0; load8(addressOf(text) + at) !== 0; at++) {
    if (at === bytes || load8(address + at) !== load8(addressOf(text) + at)) return false;
  }
  return true;
}

const enum LockState {
  Free,
  Held,
  Contended,
}

/** Only contention invokes the lock component. */
export class Lock {
  /** @atomic */
  private word: u32 = LockState.Free;

  acquire(): void {
    if (compareAndSwap(locationOf(this.word), LockState.Free, LockState.Held) === LockState.Free) return;
    while (atomicSwap(locationOf(this.word), LockState.Contended) !== LockState.Free) {
      alive(call(option<u32>('mpd.lock.contend'), thisDomain()));
    }
  }

  release(): void {
    if (atomicSwap(locationOf(this.word), LockState.Free) === LockState.Contended) {
      call(option<u32>('mpd.lock.release'), thisDomain());
    }
  }
}
