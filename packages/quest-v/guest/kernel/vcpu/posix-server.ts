// The sporadic server as POSIX defines it, for comparison. All that is used between becoming active and blocking comes
// back one period after becoming active, even budget that arrived meanwhile, and an overrun is forgiven.

import { NEVER } from '@faultline/platform/guest/kernel';
import { MAX_REPLENISHMENTS, Replenishments } from './replenishments';
import { isWorthRunning, ticksOf, Vcpu } from './vcpu';

export class PosixServer extends Vcpu {
  private readonly pending = new Replenishments();
  private available: u32 = 0;
  private consumed: u32 = 0;
  private activation: u64 = NEVER;

  nextReplenishment(): u64 {
    return this.pending.length === 0 ? NEVER : this.pending.time(0);
  }

  charge(ticks: u32, time: u64): void {
    this.replenish(time);
    const isExhausted = ticks >= this.available || !isWorthRunning(this.available - ticks);
    const used = isExhausted ? this.available : ticks;
    this.available -= used;
    this.consumed += used;
    if (isExhausted) this.block(time);
  }

  isSound(): boolean {
    const total = this.available + this.consumed + this.pending.total;
    return this.pending.length <= MAX_REPLENISHMENTS && total === ticksOf(this.parameters.budget);
  }

  protected capacity(time: u64): u32 {
    this.replenish(time);
    if (this.pending.length === MAX_REPLENISHMENTS || !isWorthRunning(this.available)) return 0;
    if (this.activation === NEVER) this.activation = time;
    return this.available;
  }

  protected refill(from: u64): void {
    this.available = 0;
    this.consumed = 0;
    this.activation = NEVER;
    this.pending.clear();
    this.pending.append(from, ticksOf(this.parameters.budget));
  }

  protected unblock(time: u64): void {
    this.replenish(time);
  }

  protected block(_time: u64): void {
    if (this.consumed !== 0) this.pending.append(this.activation + u64(this.period), this.consumed);
    this.consumed = 0;
    this.activation = NEVER;
  }

  private replenish(time: u64): void {
    while (this.pending.length > 0 && this.pending.time(0) <= time) {
      this.available += this.pending.amount(0);
      this.pending.dropFirst();
    }
  }
}
