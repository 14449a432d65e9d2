// An I/O VCPU: a priority-inheritance bandwidth-preserving server. It has a share U of the hart and no period of its
// own. It takes the period T of the Main VCPU that it works for, and with it that priority and a budget of U·T. After
// using C from time t, it may run again at t + C/U.

import { MIN_BUDGET_MICROSECONDS } from '../../abi/index';
import { isWorthRunning, ticksOf, Vcpu } from './vcpu';

/** Fractional bits of 1/U. */
const STRETCH_SHIFT = 8;

export class PibsServer extends Vcpu {
  private stretch: u32 = 0;
  private budget: u32 = 0;
  private usage: u32 = 0;
  private eligible: u64 = 0n;
  private hasClient = false;

  /** With several clients waiting, the most urgent one counts. Whether that changed its period. */
  inherit(clientPeriodMicroseconds: u32): boolean {
    const period = ticksOf(clientPeriodMicroseconds);
    const changes = this.hasClient ? period < this.period : period !== this.period;
    this.hasClient = true;
    if (changes) this.adopt(period);
    return changes;
  }

  nextReplenishment(): u64 {
    return this.eligible;
  }

  charge(ticks: u32, _time: u64): void {
    this.usage += ticks;
    this.settleExhaustion();
  }

  isSound(): boolean {
    return this.stretch === this.dueStretch();
  }

  protected capacity(time: u64): u32 {
    this.settleExhaustion();
    return this.eligible <= time ? this.remainder() : 0;
  }

  protected refill(from: u64): void {
    this.stretch = this.dueStretch();
    this.usage = 0;
    this.eligible = from;
    this.adopt(this.period);
  }

  protected unblock(time: u64): void {
    if (this.eligible < time) this.eligible = time;
  }

  protected block(_time: u64): void {
    this.hasClient = false;
    this.eligible += this.timeToEarn(this.usage);
    this.usage = 0;
  }

  private dueStretch(): u32 {
    return ((this.parameters.period << STRETCH_SHIFT) + this.parameters.budget - 1) / this.parameters.budget;
  }

  private adopt(period: u32): void {
    const budget = (period << STRETCH_SHIFT) / this.stretch;
    const least = ticksOf(MIN_BUDGET_MICROSECONDS);
    this.period = period;
    this.budget = budget < least ? least : budget;
  }

  private remainder(): u32 {
    return this.budget > this.usage && isWorthRunning(this.budget - this.usage) ? this.budget - this.usage : 0;
  }

  private timeToEarn(ticks: u32): u64 {
    return (u64(ticks) * u64(this.stretch)) >> u64(STRETCH_SHIFT);
  }

  /** A whole budget comes back a whole period later, or a busy server would drift. An overrun is paid out of the next. */
  private settleExhaustion(): void {
    while (this.remainder() === 0) {
      const earned = this.timeToEarn(this.budget);
      this.eligible += earned > u64(this.period) ? earned : u64(this.period);
      this.usage = this.usage > this.budget ? this.usage - this.budget : 0;
    }
  }
}
