import type { Experiment, Outcome } from '@faultline/platform/faults';
import type { SystemEvent } from '@faultline/platform/system';

const MOST_STEPS = 6;
/** A damaged kernel can write any records at all, so the paths beyond these are counted as one. */
const MOST_PATHS = 500;

export interface Path {
  readonly steps: readonly string[];
  readonly outcomes: Partial<Record<Outcome, number>>;
  weight: number;
}

function describe({ kind, scope, plugin, cause }: SystemEvent): string | undefined {
  const by = plugin === undefined ? '' : ` by ${plugin}`;
  if (kind === 'detected') return `${cause ?? 'failure'} detected${by}`;
  if (kind === 'escalated') return `${scope ?? 'next'} rung`;
  if (kind === 'recovered') return `recovered${by}`;
  return kind === 'halted' ? 'halt' : undefined;
}

/** The ways that failures took from their detection to recovery or halt. */
export class Ladder {
  private readonly paths = new Map<string, Path>();

  add({ events, outcome, weight, detected }: Experiment): void {
    let steps: string[] = [];
    for (const event of events) {
      // A kernel that is too damaged to record a detection is halted by the monitor, which knows the cause.
      if (steps.length === 0 && event.kind === 'halted') steps.push(event.cause ?? 'failure');
      const step = describe(event);
      if (step !== undefined && step !== steps.at(-1)) steps.push(step);
    }
    if (steps.length === 0 && !(detected && events.length > 0)) return;
    if (steps.length === 0) steps = ['a trap that no handler lived to record'];
    if (steps.length > MOST_STEPS) steps = [...steps.slice(0, MOST_STEPS - 2), '…', ...steps.slice(-1)];
    if (this.paths.size >= MOST_PATHS && !this.paths.has(steps.join())) steps = ['other paths'];
    const path = this.paths.get(steps.join()) ?? { steps, outcomes: {}, weight: 0 };
    this.paths.set(steps.join(), path);
    path.outcomes[outcome] = (path.outcomes[outcome] ?? 0) + weight;
    path.weight += weight;
  }

  /** The most trodden first. */
  ranked(): Path[] {
    return [...this.paths.values()].sort((a, b) => b.weight - a.weight);
  }
}
