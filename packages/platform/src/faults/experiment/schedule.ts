import type { Breakpoint, Machine, RunOptions } from '../../machine/index.js';
import type { System, SystemStop } from '../../system/index.js';
import type { ArmedFault } from './arm.js';
import type { Site } from './result.js';
import { siteOf } from './site.js';
import { strike } from './strike.js';

/** Just before `hart`, or else the first hart, spends `cycle`. */
export interface Deadline {
  readonly cycle: number;
  readonly hart?: number;
}

/** How far the faults of a run have come. It is immutable, so it can be kept beside a snapshot. */
export interface Progress {
  /** By fault: executions of its `at` so far. */
  readonly hits: readonly number[];
  /** By fault. */
  readonly landed: readonly (Site | undefined)[];
  /** In the order of landing. */
  readonly landings: readonly { readonly armed: ArmedFault; readonly site: Site }[];
}

/** Undefined for a fault with `at`, and for one with `after` until the fault before it has landed. */
export function deadlineOf({ fault, address }: ArmedFault, previous?: Site): Deadline | undefined {
  // Memory belongs to no hart.
  const hart = fault.hart ?? (address === undefined ? ('after' in fault && previous?.hart) || 0 : undefined);
  if ('cycle' in fault) return { cycle: fault.cycle, hart };
  return 'after' in fault && previous ? { cycle: previous.cycle + fault.after, hart } : undefined;
}

/** Whether a machine that has stopped for a cycle is at this deadline or beyond it. */
export function hasReached(machine: Machine, stop: SystemStop, { cycle, hart }: Deadline): boolean {
  if (hart === undefined) return stop.cycle >= cycle || machine.cycle > cycle;
  const clock = machine.harts[hart].cycle;
  return clock > cycle || (clock === cycle && stop.hart === hart);
}

/** Runs a machine, and lands each fault when its moment comes. */
export class FaultSchedule {
  progress: Progress;

  constructor(
    private readonly system: System,
    private readonly machine: Machine,
    readonly faults: readonly ArmedFault[],
  ) {
    this.progress = { hits: faults.map(() => 0), landed: faults.map(() => undefined), landings: [] };
  }

  get pending(): boolean {
    return this.progress.landings.length < this.faults.length;
  }

  /** As `System.run`. The caller's breakpoints stop at their first hit. */
  run(options: RunOptions = {}): SystemStop {
    for (;;) {
      const stop = this.advance(options);
      if (stop !== 'landed') return stop;
    }
  }

  /** As `run`, but it also returns as soon as a fault has landed. */
  advance(options: RunOptions): SystemStop | 'landed' {
    if (!this.pending) return this.system.run(this.machine, options);
    const theirs = options.breakpoints ?? [];
    for (;;) {
      const before = this.progress;
      const { breakpoints, owners, deadlines } = this.triggers();
      const stop = this.system.run(this.machine, {
        ...options,
        breakpoints: [...theirs, ...breakpoints],
        deadlines: [...(options.deadlines ?? []), ...deadlines],
      });
      const hits = [...before.hits];
      owners.forEach((owner, index) => (hits[owner] += stop.hits[theirs.length + index]));
      this.progress = { ...before, hits };
      if (stop.reason !== 'cycle' && stop.reason !== 'breakpoint') return stop;
      this.faults.forEach((_, index) => this.landIfDue(index, stop));
      if (theirs.some((_, index) => stop.hits[index] > 0)) return stop;
      if (this.progress.landings.length > before.landings.length) return 'landed';
      if (stop.reason === 'cycle') return stop;
    }
  }

  private triggers(): { breakpoints: Breakpoint[]; owners: number[]; deadlines: Deadline[] } {
    const [breakpoints, owners, deadlines]: [Breakpoint[], number[], Deadline[]] = [[], [], []];
    const { hits, landed } = this.progress;
    this.faults.forEach((armed, index) => {
      if (landed[index]) return;
      const deadline = deadlineOf(armed, landed[index - 1]);
      if (deadline) deadlines.push(deadline);
      if (!('at' in armed.fault)) return;
      // Several addresses share one count, so the machine cannot count down for us.
      const hit = armed.breakpoints.length === 1 ? (armed.fault.hit ?? 1) - hits[index] : 1;
      for (const breakpoint of armed.breakpoints) {
        breakpoints.push({ ...breakpoint, hit });
        owners.push(index);
      }
    });
    return { breakpoints, owners, deadlines };
  }

  private landIfDue(index: number, stop: SystemStop): void {
    const { hits, landed, landings } = this.progress;
    if (landed[index]) return;
    const armed = this.faults[index];
    const deadline = deadlineOf(armed, landed[index - 1]);
    const isDue =
      'at' in armed.fault
        ? hits[index] >= (armed.fault.hit ?? 1)
        : deadline && hasReached(this.machine, stop, deadline);
    if (!isDue) return;
    const hart = this.machine.harts[deadline?.hart ?? stop.hart];
    const site = siteOf(this.system, this.machine, hart, armed);
    strike(this.machine, hart, armed);
    this.progress = { hits, landed: landed.with(index, site), landings: [...landings, { armed, site }] };
  }
}
