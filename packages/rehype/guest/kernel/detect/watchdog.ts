// Hangs. On each hart an ordinary timer advances a counter, and the watchdog event, which comes even to a hart that
// spins with interrupts off, checks that it has moved. Each check has the timer armed once more, to fire at once: one
// that stood in the queue all the time would slow down the arming of every other.

import {
  Attention,
  Cause,
  Csr,
  type Hart,
  instance,
  Interrupt,
  KERNEL_HARTS,
  now,
  raiseFatalFailure,
  Scope,
  startWatchdog,
  Timer,
} from '@faultline/platform/guest/kernel';
import { REHYPE, WATCHDOG_MICROSECONDS } from '../options';

/** Checks go by time, as another plugin may ask for more events. This is short of a period, as events may be late. */
const CHECK_MICROSECONDS = (WATCHDOG_MICROSECONDS * 7) / 8;

export class Watchdog extends Timer {
  /** @atomic */
  private counter: u32 = 1;
  /** @raw The counter at the last check. */
  private seen: u32 = 0;
  /** @raw The low word of the time at the last check. */
  private checkedAt: u32 = u32(now());

  expire(): void {
    this.advance();
  }

  advance(): void {
    this.counter++;
  }

  /** In the event's handler, which may take no lock and so cannot arm a timer itself. */
  check(hart: Hart): void {
    const time = u32(now());
    if (time - this.checkedAt < u32(instance.timeoutTicks(CHECK_MICROSECONDS))) return;
    if (this.counter === this.seen) raiseFatalFailure(Scope.Kernel, Cause.Hang, REHYPE, hart.index);
    this.seen = this.counter;
    this.checkedAt = time;
    hart.request(Attention.Deferred);
    csrSet(Csr.Sip, Interrupt.SupervisorSoftware);
  }

  armIfChecked(): void {
    if (this.counter === this.seen && !this.isArmed) this.arm(now());
  }
}

export const watchdogs = objects(KERNEL_HARTS, () => new Watchdog());

/** On the hart itself. During a recovery no timer runs, and the long steps advance the counter themselves. */
export function watchForHangs(hart: Hart): void {
  place(addressOf(watchdogs[hart.index]), new Watchdog());
  startWatchdog(WATCHDOG_MICROSECONDS);
}

export function checkProgress(hart: Hart): void {
  watchdogs[hart.index].check(hart);
}

/** @noinline */
export function armWatchdogTimer(hart: Hart): void {
  watchdogs[hart.index].armIfChecked();
}
