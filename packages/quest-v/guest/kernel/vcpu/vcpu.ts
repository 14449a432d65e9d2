import { instance } from '@faultline/platform/guest/kernel';
import { FULL_LOAD, MAX_VCPUS, VcpuPolicy } from '../../abi/index';
import { VcpuParameters } from '../../abi/structures';

/** What is left of a budget counts as used once it would not pay for the switch to its VCPU. */
export const GRAIN_MICROSECONDS = 12;

export function ticksOf(microseconds: u32): u32 {
  return microseconds * instance.ticksPerMicrosecond;
}

export function isWorthRunning(ticks: u32): boolean {
  return ticks >= ticksOf(GRAIN_MICROSECONDS);
}

/** Its share of a hart in the admission test. An I/O VCPU's budget can come twice in a row, and so counts (2 − U)·U. */
export function loadOf(parameters: VcpuParameters): u32 {
  const period = u64(parameters.period);
  const share = (u64(parameters.budget) * u64(FULL_LOAD) + period - 1n) / period;
  return u32(parameters.policy === VcpuPolicy.Pibs ? share * 2n - (share * share) / u64(FULL_LOAD) : share);
}

/**
 * A container for the processor time of some threads of one domain. Times are ticks. Its budget is guarded by the lock
 * of its hart's run queue, and the rest by that of the VCPU table.
 */
export abstract class Vcpu {
  readonly parameters = new VcpuParameters();
  private share: u32 = 0;
  private hartIndex: u32 = 0;
  /** The period that decides its priority. */
  protected period: u32 = 0;
  private blocked = true;

  constructor(
    readonly slot: u32,
    readonly domain: u32,
  ) {}

  get hart(): u32 {
    return this.hartIndex;
  }

  get load(): u32 {
    return this.share;
  }

  /** Rate-monotonic: the lowest runs. The slot makes the order of equal periods a fixed one. */
  get rank(): u32 {
    return this.period * MAX_VCPUS + this.slot;
  }

  /** Gives it new parameters or a new hart, and its whole budget at `from`. */
  configure(parameters: VcpuParameters, hart: u32, from: u64): void {
    this.parameters.copyFrom(parameters);
    this.share = loadOf(parameters);
    this.hartIndex = hart;
    this.period = ticksOf(parameters.period);
    this.blocked = true;
    this.refill(from);
  }

  /** It has a thread to run. Gives the foreground time that it may use now. */
  offer(time: u64): u32 {
    if (this.blocked) this.unblock(time);
    this.blocked = false;
    return this.capacity(time);
  }

  /** Its last thread has stopped. */
  suspend(time: u64): void {
    if (!this.blocked) this.block(time);
    this.blocked = true;
  }

  /** When it next has capacity, if it has none. */
  abstract nextReplenishment(): u64;
  abstract charge(ticks: u32, time: u64): void;
  /** Whether its books add up. */
  abstract isSound(): boolean;

  protected abstract capacity(time: u64): u32;
  protected abstract refill(from: u64): void;
  protected abstract unblock(time: u64): void;
  protected abstract block(time: u64): void;
}
