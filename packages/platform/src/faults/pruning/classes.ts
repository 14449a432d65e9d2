import { InputError } from '../../support/index.js';
import type { Bench } from '../experiment/bench.js';
import type { FaultSpace, Point } from '../space/fault-space.js';
import { countBelow, memberAt, sizeOf } from '../space/spans.js';
import { keyOf, placeOf, traceClasses } from './accesses.js';

const MAX_CLASSES = 8_000_000;

/** The def/use classes of a whole fault space. It is plain data. */
export interface Classes {
  /** For each class that ends in a read: its location, its last cycle, and how many cycles it has. */
  readonly keys: Uint32Array;
  readonly cycles: Float64Array;
  readonly weights: Float64Array;
  /** The points that nothing reads, and one of them. */
  readonly unread: { readonly weight: number; readonly point: Point } | undefined;
}

/** The first cycle of the first location that is in no class. There is one, or this is not called. */
function firstUnreadPoint(space: FaultSpace, { keys, cycles, weights }: Omit<Classes, 'unread'>): Point {
  // A location's classes come in order of time, so this finds how far they cover it without a gap.
  const covered = new Map<number, number>();
  keys.forEach((key, index) => {
    const end = countBelow(space.lanes[placeOf(space, key).lane], cycles[index] + 1);
    if (end - weights[index] === (covered.get(key) ?? 0)) covered.set(key, end);
  });
  for (let index = 0; ; index++) {
    const lane = index % space.lanes.length;
    const location = memberAt(space.locations, Math.floor(index / space.lanes.length));
    const rank = covered.get(keyOf(lane, location)) ?? 0;
    if (rank < sizeOf(space.lanes[lane]))
      return { lane, location, cycle: memberAt(space.lanes[lane], rank), variant: 0 };
  }
}

export function findClasses(bench: Bench, space: FaultSpace, points: number, fromCycle: number): Classes {
  const [keys, cycles, weights]: number[][] = [[], [], []];
  let read = 0;
  traceClasses(bench, space, fromCycle, (key, first, end) => {
    keys.push(key);
    cycles.push(memberAt(space.lanes[placeOf(space, key).lane], end - 1));
    weights.push(end - first);
    read += (end - first) * space.variants;
    if (keys.length > MAX_CLASSES) bench.machine.requestStop();
  });
  if (keys.length > MAX_CLASSES) {
    throw new InputError(
      `the fault space has more than ${MAX_CLASSES} def/use classes; narrow the place or the window, or sample it`,
    );
  }
  const live = { keys: Uint32Array.from(keys), cycles: Float64Array.from(cycles), weights: Float64Array.from(weights) };
  return {
    ...live,
    unread: read < points ? { weight: points - read, point: firstUnreadPoint(space, live) } : undefined,
  };
}

/** One row for each bit of each class, and a last one for all that is unread. */
export function rowCount(space: FaultSpace, classes: Classes): number {
  return classes.keys.length * space.variants + (classes.unread ? 1 : 0);
}

export function classAt(
  space: FaultSpace,
  classes: Classes,
  row: number,
): { point: Point; weight: number; live: boolean } {
  const index = Math.floor(row / space.variants);
  if (index === classes.keys.length && classes.unread) return { ...classes.unread, live: false };
  const point = { ...placeOf(space, classes.keys[index]), cycle: classes.cycles[index], variant: row % space.variants };
  return { point, weight: classes.weights[index], live: true };
}
