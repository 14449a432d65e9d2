// All the points of a fault space that something reads. One pass over the golden run finds them, however many samples
// are then looked up, so a very large campaign, and each of its shards and workers, starts at once.

import type { Bench } from '../experiment/bench.js';
import { pointCount, type FaultSpace, type Point } from '../space/fault-space.js';
import { contains, countBelow, sizeOf, SpanBuilder, type Spans } from '../space/spans.js';
import { placeOf, traceClasses } from './accesses.js';

/** Each thread holds a copy, at 16 bytes a span. */
const MAX_SPANS = 4_000_000;

/** The bits of a location are read together, so the numbers count moments alone: lane by lane, location by location. */
function firstNumber({ lanes, locations }: FaultSpace, { lane, location }: Pick<Point, 'lane' | 'location'>): number {
  let [before, all] = [0, 0];
  lanes.forEach((moments, index) => {
    if (index === lane) before = all;
    all += sizeOf(moments);
  });
  return countBelow(locations, location) * all + before;
}

/** Undefined where there are too many to hold. */
export function findLivePoints(bench: Bench, space: FaultSpace, fromCycle: number): Spans | undefined {
  if (!Number.isSafeInteger(pointCount(space))) return undefined;
  /** By location: the first and the end of each span in turn. */
  const bounds = new Map<number, number[]>();
  let spans = 0;
  traceClasses(bench, space, fromCycle, (key, first, end) => {
    const own = bounds.get(key);
    if (own?.at(-1) === first) own[own.length - 1] = end;
    else if (++spans > MAX_SPANS) bench.machine.requestStop();
    else if (own) own.push(first, end);
    else bounds.set(key, [first, end]);
  });
  if (spans > MAX_SPANS) return undefined;
  const builder = new SpanBuilder();
  const places = [...bounds].map(([key, own]) => ({ base: firstNumber(space, placeOf(space, key)), own }));
  for (const { base, own } of places.sort((a, b) => a.base - b.base)) {
    for (let index = 0; index < own.length; index += 2) builder.add(base + own[index], base + own[index + 1]);
  }
  return builder.finish();
}

export function isLivePoint(space: FaultSpace, live: Spans, point: Point): boolean {
  return contains(live, firstNumber(space, point) + countBelow(space.lanes[point.lane], point.cycle));
}
