// The variant that section 4.6 compares with: a lock in each object, held during every check and update.
import { matchesCopy } from './codes/index';
import { Guard } from './guard';
import { A, CLEAN, UNSEALED } from './presence';

export class SpinlockGuard<Kind, Words, Room> extends Guard<Kind, Words, Room> {
  /** @atomic */
  private locked: u32 = 0;

  /** @noinline */
  check(): void {
    this.lockAndVerify();
    this.unlock();
  }

  /** @inline */
  checkWord(address: u32): void {
    if (!matchesCopy<Kind, Words>(address)) this.check();
  }

  /** @noinline */
  enter(): void {
    this.lockAndVerify();
    this.presence.counter += A;
    this.presence.dirty = UNSEALED;
    this.unlock();
  }

  /** @noinline */
  leave(): void {
    this.depart(true);
  }

  /** @noinline */
  leaveUpdated(): void {
    this.depart(false);
  }

  reset(): void {
    this.forgetVisitors();
    this.unlock();
  }

  /** @inline */
  private depart(updates: boolean): void {
    this.lock();
    if (this.presence.counter % A !== 0) this.presence.repairCounter();
    if ((this.presence.counter -= A) === 0) {
      if (updates) this.update();
      this.presence.version++;
      this.presence.dirty = CLEAN;
    }
    this.unlock();
  }

  private lockAndVerify(): void {
    this.lock();
    if (!this.seemsSound()) this.repair();
  }

  /** @inline */
  private lock(): void {
    while (atomicSwap(locationOf(this.locked), 1) !== 0) while (this.locked !== 0);
  }

  private unlock(): void {
    atomicSwap(locationOf(this.locked), 0);
  }
}
