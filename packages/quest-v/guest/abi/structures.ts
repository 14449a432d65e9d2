// Structures that a domain and its kernel both read.

import { MAX_MAPPED_PAGES, MAX_MIGRATING_THREADS, VcpuPolicy } from './index';

export const FRAME_WORDS = 32;

/** The paper's `vcpu_param`. Times are microseconds. */
export class VcpuParameters {
  /** @raw */
  id: u32 = 0;
  /** @raw */
  policy: VcpuPolicy = VcpuPolicy.Sporadic;
  /** @raw */
  budget: u32 = 0;
  /** @raw */
  period: u32 = 0;
  /**
   * Bit n allows the machine's hart n, and 0 allows all.
   * @raw
   */
  mask: u32 = 0;

  assign(policy: VcpuPolicy, budget: u32, period: u32, mask: u32): VcpuParameters {
    this.policy = policy;
    this.budget = budget;
    this.period = period;
    this.mask = mask;
    return this;
  }

  copyFrom(other: VcpuParameters): void {
    this.assign(other.policy, other.budget, other.period, other.mask);
  }
}

/** All of a migrating domain but the contents of its pages. */
export class Capsule {
  readonly vcpu = new VcpuParameters();
  /** @raw */
  group: u32 = 0;
  /**
   * Only a sandbox with less load than this is worth the move.
   * @raw
   */
  loadLimit: u32 = 0;
  /** @raw */
  threadCount: u32 = 0;
  /**
   * Pages of data and stack, and then the mapped ones.
   * @raw
   */
  pageCount: u32 = 0;
  /** @raw */
  mappedCount: u32 = 0;
  /** Each page's address, plus its `Access` bits. */
  readonly mapped = array<u32>(MAX_MAPPED_PAGES);
  readonly priorities = array<u32>(MAX_MIGRATING_THREADS);
  readonly registers = array<u32>(MAX_MIGRATING_THREADS * FRAME_WORDS);
}
