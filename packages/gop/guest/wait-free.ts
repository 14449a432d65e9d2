// Section 4: the first thread to enter checks, the last to leave updates, and nobody waits. A thread that loses a race
// drops its result and goes on.
import { matchesCopy } from './codes/index';
import { Guard } from './guard';
import { A, CLEAN, threadName } from './presence';

// Whatever is rare is a call in last position, so that the common paths need no stack frame.
export class WaitFree<Kind, Words, Room> extends Guard<Kind, Words, Room> {
  /** @noinline */
  check(): void {
    if (!this.seemsSound()) this.repair();
  }

  /**
   * A difference may be a writer's, so the whole check decides.
   * @inline
   */
  checkWord(address: u32): void {
    if (!matchesCopy<Kind, Words>(address)) this.check();
  }

  /** @noinline */
  enter(): void {
    if (this.seemsSound()) this.arrive();
    else this.repairAndArrive();
  }

  /** @noinline */
  leave(): void {
    this.depart(true);
  }

  /**
   * For the differential mode, where each store has updated the redundancy already.
   * @noinline
   */
  leaveUpdated(): void {
    this.depart(false);
  }

  /** @inline */
  private arrive(): void {
    atomicAdd(locationOf(this.presence.counter), A);
    atomicSwap(locationOf(this.presence.dirty), threadName());
  }

  /** @noinline */
  private repairAndArrive(): void {
    this.repair();
    this.arrive();
  }

  /** @inline */
  private depart(updates: boolean): void {
    const presence = this.presence;
    const name = threadName();
    atomicSwap(locationOf(presence.dirty), name);
    const counter = presence.counter;
    if (counter === A) {
      if (updates) this.update();
      atomicAdd(locationOf(presence.version), 1);
      compareAndSwap(locationOf(presence.dirty), name, CLEAN);
    } else if (counter % A !== 0) {
      return presence.repairCounterAndLeave();
    }
    atomicAdd(locationOf(presence.counter), -A);
  }
}

export class WaitFreeGuard<Kind, Words, Room> extends WaitFree<Kind, Words, Room> {
  reset(): void {
    this.forgetVisitors();
  }
}
