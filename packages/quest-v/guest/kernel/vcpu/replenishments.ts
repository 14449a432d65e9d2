/** A VCPU that blocks more often than this in one period has to wait for the rest of its budget. */
export const MAX_REPLENISHMENTS = 32;

/** Amounts of budget with the times from which they may be used, earliest first. */
export class Replenishments {
  private readonly times = array<u64>(MAX_REPLENISHMENTS);
  private readonly amounts = array<u32>(MAX_REPLENISHMENTS);
  private first: u32 = 0;
  private count: u32 = 0;

  get length(): u32 {
    return this.count;
  }

  get total(): u32 {
    let sum: u32 = 0;
    for (let index: u32 = 0; index < this.count && index < MAX_REPLENISHMENTS; index++) sum += this.amount(index);
    return sum;
  }

  time(index: u32): u64 {
    return this.times[this.place(index)];
  }

  amount(index: u32): u32 {
    return this.amounts[this.place(index)];
  }

  set(index: u32, time: u64, amount: u32): void {
    this.times[this.place(index)] = time;
    this.amounts[this.place(index)] = amount;
  }

  clear(): void {
    this.count = 0;
  }

  /** The list has room. */
  append(time: u64, amount: u32): void {
    this.set(this.count++, time, amount);
  }

  dropFirst(): void {
    this.first++;
    this.count--;
  }

  /** Makes the first two one, at the time of the first. */
  mergeFirstTwo(): void {
    this.set(1, this.time(0), this.amount(0) + this.amount(1));
    this.dropFirst();
  }

  private place(index: u32): u32 {
    return (this.first + index) % MAX_REPLENISHMENTS;
  }
}
