// Replays the golden run and reports, for each location, the accesses that end its def/use intervals.
//
// Between two accesses nothing looks at a location, so all flips of one bit in that time have the same effect. If the
// second access overwrites the location, or there is none, they have no effect at all.

import { PC_REGISTER, type Machine, type Observer } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import { BYTE_BITS } from '../experiment/arm.js';
import type { Bench } from '../experiment/bench.js';
import { checkpointBefore } from '../experiment/golden.js';
import type { FaultSpace } from '../space/fault-space.js';
import { contains, countBelow, memberAt, sizeOf, type Range } from '../space/spans.js';

const KEYS_PER_HART = 64;
const PAGE_SHIFT = 12;
const PAGE_KEYS = 1 << PAGE_SHIFT;
const DEFAULT_RESULT_BYTES = 4;

/**
 * Faults in location `key` from cycle `from` up to and including `to` are next seen by a read, or else overwritten.
 * Returns the next cycle of that location that is of interest, which becomes `from` of the next call.
 */
export type IntervalVisitor = (key: number, from: number, to: number, isRead: boolean) => number;

export function isPrunable({ model }: FaultSpace): boolean {
  return model.target !== 'hart' && model.kind !== 'stuck' && model.faults === 1;
}

/** One number for a register of a hart, or a byte of memory. */
export function keyOf(lane: number, location: number): number {
  return lane * KEYS_PER_HART + location;
}

export function placeOf({ model }: FaultSpace, key: number): { lane: number; location: number } {
  if (model.target === 'memory') return { lane: 0, location: key };
  return { lane: Math.floor(key / KEYS_PER_HART), location: key % KEYS_PER_HART };
}

/** Keeps each location's next cycle of interest, so that most accesses cost one comparison. */
export class Intervals {
  private readonly pages = new Map<number, Float64Array>();
  private lastPage = -1;
  private lastEntries: Float64Array = new Float64Array();

  constructor(private readonly visit: IntervalVisitor) {}

  access(key: number, cycle: number, isRead: boolean): void {
    if (key >>> PAGE_SHIFT !== this.lastPage) {
      this.lastPage = key >>> PAGE_SHIFT;
      const entries = this.pages.get(this.lastPage);
      this.lastEntries = entries ?? new Float64Array(PAGE_KEYS);
      if (!entries) this.pages.set(this.lastPage, this.lastEntries);
    }
    const index = key & (PAGE_KEYS - 1);
    const from = this.lastEntries[index];
    if (cycle >= from) this.lastEntries[index] = this.visit(key, from, cycle, isRead);
  }
}

function registerObserver(machine: Machine, intervals: Intervals): Observer {
  // A write in a transaction may be undone, and the old value with its flipped bit comes back.
  const mayBeUndone = (hart: number): boolean =>
    Boolean(machine.config.transactions) && machine.harts[hart].inTransaction;
  return {
    instruction: (hart, cycle) => intervals.access(keyOf(hart, PC_REGISTER), cycle, true),
    registerRead: (hart, cycle, register) => intervals.access(keyOf(hart, register), cycle, true),
    registerWrite: (hart, cycle, register) => intervals.access(keyOf(hart, register), cycle, mayBeUndone(hart)),
  };
}

/** A burst that starts in one byte reaches `reach` bytes, and only a write over all of them removes it. */
function accessBytes(intervals: Intervals, [start, end]: Range, reach: number, cycle: number, isRead: boolean): void {
  for (let byte = Math.max(0, start - reach + 1); byte < end; byte++) {
    intervals.access(byte, cycle, isRead || byte < start || byte + reach > end);
  }
}

function memoryObserver(machine: Machine, intervals: Intervals, reach: number): Observer {
  // A fault in memory lands when the first hart reaches its cycle, and that may be a hart which has had its turn.
  const isShared = machine.harts.length > 1;
  const now = (cycle: number): number => (isShared ? Math.max(cycle, machine.cycle - 1) : cycle);
  return {
    memoryRead: (_, cycle, address, length) =>
      accessBytes(intervals, [address, address + length], reach, now(cycle), true),
    memoryWrite: (_, cycle, address, length) =>
      accessBytes(intervals, [address, address + length], reach, now(cycle), false),
  };
}

/** The judge is a reader too. */
function resultRanges({ scenario, symbols }: System): Range[] {
  return (scenario.firmware?.result.memory ?? []).map(({ address, size }) => {
    const { physicalAddress, symbol } = symbols.resolve(address);
    return [physicalAddress, physicalAddress + (size ?? Math.max(symbol?.size ?? 0, DEFAULT_RESULT_BYTES))];
  });
}

/** Goes from before `fromCycle` to the end of the run, unless the visitor asks the machine to stop. */
export function traceAccesses(bench: Bench, { model }: FaultSpace, fromCycle: number, intervals: Intervals): void {
  const { system, machine, golden } = bench;
  const reach = Math.ceil((BYTE_BITS - 1 + model.width) / BYTE_BITS);
  const isMemory = model.target === 'memory';
  machine.restore(checkpointBefore(golden, [{ cycle: fromCycle }]).snapshot);
  machine.observe(isMemory ? memoryObserver(machine, intervals, reach) : registerObserver(machine, intervals));
  try {
    if (system.run(machine).reason === 'requested') return;
  } finally {
    machine.observe(undefined);
  }
  if (isMemory) for (const range of resultRanges(system)) accessBytes(intervals, range, reach, golden.cycles, true);
}

/** Reports each interval that ends in a read, as the ranks of its moments in the lane: from `first` up to `end`. */
export function traceClasses(
  bench: Bench,
  space: FaultSpace,
  fromCycle: number,
  onClass: (key: number, first: number, end: number) => void,
): void {
  const intervals = new Intervals((key, from, to, isRead) => {
    const { lane, location } = placeOf(space, key);
    if (!contains(space.locations, location)) return Infinity;
    const moments = space.lanes[lane];
    const [first, end] = [countBelow(moments, from), countBelow(moments, to + 1)];
    if (isRead && end > first) onClass(key, first, end);
    return end < sizeOf(moments) ? memberAt(moments, end) : Infinity;
  });
  traceAccesses(bench, space, fromCycle, intervals);
}
