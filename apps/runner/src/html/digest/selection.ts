import type { Experiment, Outcome } from '@faultline/platform/faults';
import { printable } from '../../text/format.js';

const LONGEST_TEXT = 120;

/** A row of the report's table. */
export type Entry = readonly [
  id: number,
  outcome: Outcome,
  fault: string,
  cycle: number | null,
  place: string,
  detail: string,
];

interface Group {
  entries: Entry[];
  seen: number;
  /** One in this many is kept. */
  stride: number;
}

/** Through a buffer, since a slice would keep the whole of a flooded console alive. */
function copied(text: string): string {
  return Buffer.from(printable(text)).toString();
}

function clipped(text: string): string {
  return copied(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);
}

function entryOf({ id, outcome, fault, site, reason, console }: Experiment): Entry {
  const place = site?.data ?? [site?.register, site?.function].filter(Boolean).join(' in ');
  const lastLine = console.slice(-LONGEST_TEXT).trimEnd().split('\n').at(-1);
  const detail = [reason && clipped(reason), outcome !== 'masked' && lastLine && `“${copied(lastLine)}”`]
    .filter(Boolean)
    .join('; ');
  return [id, outcome, fault, site?.cycle ?? null, clipped(place), detail];
}

/**
 * The experiments that the table lists: all of them while they fit, and after that evenly spaced ones of the commonest
 * outcomes, so that the rare ones, which are the interesting ones, stay.
 */
export class Selection {
  private readonly groups = new Map<Outcome, Group>();
  private kept = 0;

  constructor(private readonly capacity: number) {}

  add(experiment: Experiment): void {
    const group = this.groups.get(experiment.outcome) ?? { entries: [], seen: 0, stride: 1 };
    this.groups.set(experiment.outcome, group);
    if (group.seen++ % group.stride !== 0) return;
    group.entries.push(entryOf(experiment));
    if (++this.kept > this.capacity) this.thin();
  }

  get seen(): number {
    return [...this.groups.values()].reduce((total, group) => total + group.seen, 0);
  }

  /** In order of id, and no more than `sizeOf` puts within `bytes`. */
  entries(bytes: number, sizeOf: (entries: readonly Entry[]) => number): Entry[] {
    for (;;) {
      const entries = [...this.groups.values()].flatMap((group) => group.entries);
      if (entries.length <= this.groups.size || sizeOf(entries) <= bytes) return entries.sort((a, b) => a[0] - b[0]);
      this.thin();
    }
  }

  private thin(): void {
    const largest = [...this.groups.values()].reduce((a, b) => (b.entries.length > a.entries.length ? b : a));
    this.kept -= Math.floor(largest.entries.length / 2);
    largest.entries = largest.entries.filter((_, index) => index % 2 === 0);
    largest.stride *= 2;
  }
}
