// Hangs. On each hart an ordinary timer advances a counter, and the watchdog event, which comes even to a hart that
// spins with interrupts off, checks that it has moved.

import { Cause, type Hart, instance, KERNEL_HARTS, now, raiseFatalFailure, Scope, startWatchdog, Timer } from '@faultline/platform/guest/kernel';
import { REHYPE, WATCHDOG_MICROSECONDS } from '../options';

export class Watchdog extends Timer {
  /** @atomic */
  private counter: u32 = 1;
  /**
   * The counter at the event that last saw it move.
   * @raw
   */
  private seen: u32 = 0;
  /**
   * The low word of the time at that event.
   * @raw
   */
  private seenAt: u32 = 0;

  start(): void {
    this.arm(now() + instance.timeoutTicks(WATCHDOG_MICROSECONDS));
  }

  expire(): void {
    this.advance();
    this.start();
  }

  advance(): void {
    this.counter++;
  }

  /** Whether the counter has stood still for two periods. It goes by time, as another plugin may ask for more events. */
  isStalled(): boolean {
    const time = u32(now());
    if (this.counter === this.seen) return time - this.seenAt > u32(instance.timeoutTicks((WATCHDOG_MICROSECONDS * 3) / 2));
    this.seen = this.counter;
    this.seenAt = time;
    return false;
  }
}

export const watchdogs = objects(KERNEL_HARTS, () => new Watchdog());

/** On the hart itself. A recovery calls this alone, and advances the counter as it goes. */
export function watchForHangs(hart: Hart): Watchdog {
  const watchdog = place(addressOf(watchdogs[hart.index]), new Watchdog());
  startWatchdog(WATCHDOG_MICROSECONDS);
  return watchdog;
}

export function checkProgress(hart: Hart): void {
  if (watchdogs[hart.index].isStalled()) raiseFatalFailure(Scope.Kernel, Cause.Hang, REHYPE, hart.index);
}
