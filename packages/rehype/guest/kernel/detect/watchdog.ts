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
  thisHart,
  Timer,
} from '@faultline/platform/guest/kernel';
import { AUDIT, REHYPE, WATCHDOG_MICROSECONDS } from '../options';
import { Audit, audits } from './audit';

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
    if (AUDIT) audits[thisHart().index].look(thisHart());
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

/** On the hart itself. */
export function watchForHangs(hart: Hart): void {
  place(addressOf(watchdogs[hart.index]), new Watchdog());
  if (AUDIT) place(addressOf(audits[hart.index]), new Audit());
  startWatchdog(WATCHDOG_MICROSECONDS);
}

/**
 * During a recovery no timer runs, so each bounded piece of it advances the counter itself.
 * @noinline
 */
export function noteProgress(): void {
  watchdogs[thisHart().index].advance();
}

export function checkProgress(hart: Hart): void {
  watchdogs[hart.index].check(hart);
}

/** @noinline */
export function armWatchdogTimer(hart: Hart): void {
  watchdogs[hart.index].armIfChecked();
}
