// A set of whole numbers as sorted, disjoint ranges: the cycles of one hart, or addresses. It is plain data.

import { firstIndex } from '../search.js';

export interface Spans {
  readonly starts: Float64Array;
  /** How many members lie before each span; one more entry holds the total. */
  readonly before: Float64Array;
}

/** From the first number up to, and not including, the second. */
export type Range = readonly [number, number];

/** Collects ranges that come in order of their start. They may touch and overlap. */
export class SpanBuilder {
  private readonly starts: number[] = [];
  private readonly before = [0];
  private end = -Infinity;

  get length(): number {
    return this.starts.length;
  }

  add(start: number, end: number): void {
    if (end <= start || end <= this.end) return;
    if (start > this.end) {
      this.starts.push(start);
      this.before.push(this.before[this.length - 1]);
    }
    this.before[this.length] += end - Math.max(start, this.end);
    this.end = end;
  }

  finish(): Spans {
    return { starts: Float64Array.from(this.starts), before: Float64Array.from(this.before) };
  }
}

export function spansOf(ranges: readonly Range[]): Spans {
  const builder = new SpanBuilder();
  for (const [start, end] of ranges.toSorted((a, b) => a[0] - b[0])) builder.add(start, end);
  return builder.finish();
}

export function rangesOf({ starts, before }: Spans): Range[] {
  return Array.from(starts, (start, index) => [start, start + before[index + 1] - before[index]]);
}

export function sizeOf({ before }: Spans): number {
  return before[before.length - 1];
}

/** The member with `rank` members before it. */
export function memberAt({ starts, before }: Spans, rank: number): number {
  const span = firstIndex(before.length, (index) => before[index] > rank) - 1;
  return starts[span] + rank - before[span];
}

/** How many members are less than `value`. */
export function countBelow({ starts, before }: Spans, value: number): number {
  const span = firstIndex(starts.length, (index) => starts[index] > value) - 1;
  return span < 0 ? 0 : Math.min(before[span] + value - starts[span], before[span + 1]);
}

export function contains(spans: Spans, value: number): boolean {
  return countBelow(spans, value + 1) > countBelow(spans, value);
}

/** The parts of `ranges` that lie in one of `bounds`. */
export function clip(ranges: readonly Range[], bounds: readonly Range[]): Range[] {
  return bounds.flatMap(([low, high]) =>
    ranges.flatMap(([start, end]): Range[] =>
      start < high && end > low ? [[Math.max(start, low), Math.min(end, high)]] : [],
    ),
  );
}
