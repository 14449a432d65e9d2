import { type Hart, thisHart } from './hart';
import { Timer } from './timer';

/**
 * A timer that speaks for one hart, such as its heartbeat. The timers of a hart that has been removed pass to another,
 * where this one ends without firing.
 */
export abstract class HartTimer extends Timer {
  constructor(private readonly hartIndex: u32) {
    super();
  }

  abstract expireOn(hart: Hart): void;

  expire(): void {
    const hart = thisHart();
    if (hart.index === this.hartIndex) this.expireOn(hart);
  }
}
