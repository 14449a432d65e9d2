// A thread's saved registers. Trap entries write them unseen, so a running thread counts as being inside this guard.
// It leaves when it is put to sleep, and whatever next names its frame enters again on its behalf.
import { A, CLEAN, UNSEALED } from './presence';
import { WaitFree } from './wait-free';

const AWAKE = 0;
/** No single flip makes this `AWAKE`. */
const ASLEEP = 0xffff_ffff;

export class SavedState<Kind, Words, Room> extends WaitFree<Kind, Words, Room> {
  /** @atomic */
  private rest: u32 = AWAKE;

  seal(): void {
    if (atomicSwap(locationOf(this.rest), ASLEEP) === AWAKE) this.leave();
  }

  /** @inline */
  unseal(): void {
    if (this.rest !== AWAKE) this.awaken();
  }

  /** A thread whose hart was stopped while sealing or unsealing counts as awake. */
  reset(): void {
    if (this.presence.counter === 0 && this.presence.dirty === CLEAN && this.rest !== AWAKE) return;
    this.presence.dirty = UNSEALED;
    this.presence.counter = A;
    this.rest = AWAKE;
  }

  /** @noinline */
  private awaken(): void {
    this.enter();
    // Another hart may have come in on the thread's behalf meanwhile.
    if (atomicSwap(locationOf(this.rest), AWAKE) === AWAKE) this.leave();
  }
}
