import type { Bench } from '../experiment/bench.js';
import { firstIndex } from '../search.js';
import { drawSample, type FaultSpace, type Point } from '../space/fault-space.js';
import type { Spans } from '../space/spans.js';
import { Intervals, isPrunable, keyOf, traceAccesses } from './accesses.js';
import { findLivePoints, isLivePoint } from './live-points.js';

/** Samples for each pass over the golden run. It bounds the memory that pruning takes. */
const CHUNK = 1 << 17;

/** Beyond this many samples, one pass that keeps all that it sees is quicker than a pass for each chunk. */
const MOST_MARKED = 8 * CHUNK;

/** Which samples have to be executed, because something reads what they hit. Both forms give the same answers. */
export type Liveness =
  | { readonly marks: Uint8Array }
  /** By model; undefined for one that cannot be pruned. */
  | { readonly points: readonly (Spans | undefined)[] };

/** One bit for each sample. */
function markLiveSamples(bench: Bench, spaces: readonly FaultSpace[], seed: number, count: number): Uint8Array {
  const live = new Uint8Array(Math.ceil(count / 8));
  const mark = (index: number): void => void (live[index >>> 3] |= 1 << (index & 7));
  const capacity = Math.min(count, CHUNK);
  const [keys, cycles, slots] = [new Uint32Array(capacity), new Float64Array(capacity), new Uint32Array(capacity)];

  const markChunk = (first: number, model: number): void => {
    let [found, earliest] = [0, Infinity];
    for (let slot = 0; slot < Math.min(CHUNK, count - first); slot++) {
      const sample = drawSample(spaces, seed, first + slot);
      if (sample.model !== model) continue;
      if (!isPrunable(spaces[model])) {
        mark(first + slot);
        continue;
      }
      const [{ lane, location, cycle }] = sample.points;
      keys[slot] = keyOf(lane, location);
      cycles[slot] = cycle;
      earliest = Math.min(earliest, cycle);
      slots[found++] = slot;
    }
    if (found === 0) return;
    const order = slots.subarray(0, found).sort((a, b) => keys[a] - keys[b] || cycles[a] - cycles[b]);
    let open = found;
    const intervals = new Intervals((key, from, to, isRead) => {
      let next = firstIndex(found, (index) => (keys[order[index]] - key || cycles[order[index]] - from) >= 0);
      for (; next < found && keys[order[next]] === key; next++) {
        if (cycles[order[next]] > to) return cycles[order[next]];
        if (isRead) mark(first + order[next]);
        if (--open === 0) bench.machine.requestStop();
      }
      return Infinity;
    });
    traceAccesses(bench, spaces[model], earliest, intervals);
  };

  for (let first = 0; first < count; first += CHUNK) spaces.forEach((_, model) => markChunk(first, model));
  return live;
}

export function findLiveness(
  bench: Bench,
  spaces: readonly FaultSpace[],
  { seed, samples }: { readonly seed: number; readonly samples: number },
  fromCycle: number,
): Liveness {
  if (samples > MOST_MARKED) {
    const points = spaces.map((space) => (isPrunable(space) ? findLivePoints(bench, space, fromCycle) : undefined));
    if (spaces.every((space, model) => points[model] || !isPrunable(space))) return { points };
  }
  return { marks: markLiveSamples(bench, spaces, seed, samples) };
}

/** Whether sample `index`, which is this point of that model, has to be executed. */
export function isLive(
  liveness: Liveness,
  spaces: readonly FaultSpace[],
  index: number,
  model: number,
  point: Point,
): boolean {
  if ('marks' in liveness) return ((liveness.marks[index >>> 3] >> (index & 7)) & 1) === 1;
  const live = liveness.points[model];
  return !live || isLivePoint(spaces[model], live, point);
}
