// Who had the hart when, as the machine saw it. It owes nothing to the scheduler's own books.

import type { Observation, System } from '@faultline/platform/system';

const USER_MODE = 0;

/** One stay in user mode. */
export interface Slice {
  readonly domain: string;
  readonly startCycle: number;
  readonly endCycle: number;
}

export interface Timeline {
  readonly slices: readonly Slice[];
  readonly observation: Observation;
}

export function recordTimeline(system: System, untilCycle: number): Timeline {
  const machine = system.createMachine();
  const starts = machine.harts.map(() => 0);
  const slices: Slice[] = [];
  machine.listen({
    context({ hart, cycle, privilege }) {
      if (privilege === USER_MODE) starts[hart] = cycle;
    },
    trap({ hart, cycle, from, pc }) {
      const domain = from === USER_MODE ? system.domainAt(pc, hart)?.name : undefined;
      if (domain !== undefined) slices.push({ domain, startCycle: starts[hart], endCycle: cycle });
    },
  });
  system.run(machine, { untilCycle });
  return { slices, observation: system.observe(machine) };
}

/** The domain's slices, cut to a window. */
export function slicesWithin({ slices }: Timeline, domain: string, from: number, to: number): Slice[] {
  return slices
    .filter((slice) => slice.domain === domain && slice.endCycle > from && slice.startCycle < to)
    .map((slice) => ({ domain, startCycle: Math.max(slice.startCycle, from), endCycle: Math.min(slice.endCycle, to) }));
}

export function cyclesOf(slices: readonly Slice[]): number {
  return slices.reduce((sum, { startCycle, endCycle }) => sum + endCycle - startCycle, 0);
}
