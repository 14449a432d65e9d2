// A Main VCPU: a sporadic server with the corrections of Stanovich, Baker, Wang and González Harbour. Each piece of
// budget keeps its own time, so none comes back early, and an overrun is paid for out of the next piece.

import { MAX_REPLENISHMENTS, Replenishments } from './replenishments';
import { GRAIN_MICROSECONDS, isWorthRunning, ticksOf, Vcpu } from './vcpu';

export class SporadicServer extends Vcpu {
  /** The amounts always add up to the budget. The first is the one in use. */
  private readonly list = new Replenishments();
  private usage: u32 = 0;

  nextReplenishment(): u64 {
    return this.list.time(0);
  }

  charge(ticks: u32, time: u64): void {
    const list = this.list;
    this.usage += ticks;
    if (this.capacity(time) !== 0) return;
    for (let pieces = list.length; pieces > 0 && this.remainder() === 0; pieces--) {
      const amount = list.amount(0);
      const start = list.time(0);
      this.usage = this.usage > amount ? this.usage - amount : 0;
      list.dropFirst();
      list.append(start + u64(this.period), amount);
      if (this.usage === 0) return;
    }
    if (this.remainder() === 0) this.usage = 0;
    list.set(0, list.time(0) + u64(this.usage), list.amount(0));
    this.mergeReachable(0);
  }

  isSound(): boolean {
    const length = this.list.length;
    return length >= 1 && length <= MAX_REPLENISHMENTS && this.list.total === ticksOf(this.parameters.budget);
  }

  protected capacity(time: u64): u32 {
    return this.list.time(0) <= time ? this.remainder() : 0;
  }

  protected refill(from: u64): void {
    this.usage = 0;
    this.list.clear();
    this.list.append(from, ticksOf(this.parameters.budget));
  }

  /** Budget that lay unused while it was blocked counts from now. */
  protected unblock(time: u64): void {
    if (this.list.time(0) > time) return;
    this.list.set(0, time, this.list.amount(0));
    this.mergeReachable(this.usage);
  }

  /** Splits the piece in use: what was used comes back a period after that piece began, and the rest stays. */
  protected block(time: u64): void {
    const list = this.list;
    const start = list.time(0);
    if (this.usage === 0 || start > time) return;
    // No piece may be too small to run on.
    let used = isWorthRunning(this.usage) ? this.usage : ticksOf(GRAIN_MICROSECONDS);
    if (used >= list.amount(0) || !isWorthRunning(list.amount(0) - used)) used = list.amount(0);
    const remnant = list.amount(0) - used;
    if (remnant === 0) {
      list.dropFirst();
    } else if (list.length === MAX_REPLENISHMENTS) {
      list.dropFirst();
      list.set(0, list.time(0), list.amount(0) + remnant);
    } else {
      list.set(0, start, remnant);
    }
    list.append(start + u64(this.period), used);
    this.usage = 0;
  }

  private remainder(): u32 {
    const amount = this.list.amount(0);
    return amount > this.usage && isWorthRunning(amount - this.usage) ? amount - this.usage : 0;
  }

  /** Joins the pieces that will have come by the time the first is used up. */
  private mergeReachable(used: u32): void {
    const list = this.list;
    while (list.length > 1 && list.time(1) <= list.time(0) + u64(list.amount(0) - used)) list.mergeFirstTwo();
  }
}
