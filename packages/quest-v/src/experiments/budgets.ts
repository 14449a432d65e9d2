// Random VCPU sets that the bound admits, each with a thread that never blocks, all released at the same instant.

import type { Laboratory, PaperExperiment, Table } from '@faultline/platform/system';
import { isAdmissible } from '../admission.js';
import type { VcpuSettings } from '../settings.js';
import { CYCLES_PER_MICROSECOND, domain, sandboxes } from './scenarios.js';
import { cyclesOf, recordTimeline, slicesWithin } from './timeline.js';

/** What one interruption may take from a VCPU: a switch to it and away again, or a heartbeat. */
const OVERHEAD_MICROSECONDS = 15;
const PERIODS = { shortest: 1000, longest: 6000 };
const MAX_MAIN_VCPUS = 6;
const LEAST_BUDGET_MICROSECONDS = 60;
/** A longest period after booting, so that every budget is whole. */
const RELEASE_MICROSECONDS = PERIODS.longest + 3000;
const END_MICROSECONDS = RELEASE_MICROSECONDS + 3 * PERIODS.longest;

export interface BudgetFigures {
  vcpus: number;
  periods: number;
  /** Periods in which a VCPU got less than its budget less the overhead, or more than its budget. */
  short: number;
  over: number;
  worstOverheadMicroseconds: number;
  budgetCycles: number;
  receivedCycles: number;
}

function randomSource(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e37_79b1);
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return ((state ^ (state >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Random periods and proportions, scaled up until the bound only just admits them. Every other set has an I/O VCPU. */
function randomVcpus(seed: number): VcpuSettings[] {
  const random = randomSource(seed);
  const count = 2 + Math.floor(random() * (MAX_MAIN_VCPUS - 1));
  const shapes = Array.from({ length: count + (seed % 2) }, (_, index) => ({
    kind: index < count ? ('main' as const) : ('io' as const),
    period: Math.round(PERIODS.shortest + random() * (PERIODS.longest - PERIODS.shortest)),
    weight: 0.1 + random(),
  }));
  for (let scale = 1; ; scale *= 0.99) {
    const vcpus = shapes.map(({ kind, period, weight }) => {
      const budget = Math.min(period, Math.floor(period * weight * scale));
      return { kind, period, budget: Math.max(LEAST_BUDGET_MICROSECONDS, budget) };
    });
    if (isAdmissible(vcpus)) return vcpus;
  }
}

export async function measureBudgets(laboratory: Laboratory, seeds: readonly number[]): Promise<BudgetFigures> {
  const figures = {
    vcpus: 0,
    periods: 0,
    short: 0,
    over: 0,
    worstOverheadMicroseconds: 0,
    budgetCycles: 0,
    receivedCycles: 0,
  };
  for (const seed of seeds) {
    const vcpus = randomVcpus(seed);
    const args = [RELEASE_MICROSECONDS, END_MICROSECONDS];
    const hogs = vcpus.map((vcpu, index) => domain(`hog${index}`, 'quest-v/hog', { vcpu, restart: 'never' }, { args }));
    const system = await laboratory.build(sandboxes(1, hogs), { set: { 'quest-v.background': false } });
    const timeline = recordTimeline(system, (END_MICROSECONDS + PERIODS.shortest) * CYCLES_PER_MICROSECOND);
    figures.vcpus += vcpus.length;
    vcpus.forEach(({ budget, period }, index) => {
      for (let start = RELEASE_MICROSECONDS; start + period <= END_MICROSECONDS; start += period) {
        const slices = slicesWithin(
          timeline,
          `hog${index}`,
          start * CYCLES_PER_MICROSECOND,
          (start + period) * CYCLES_PER_MICROSECOND,
        );
        const shortfall = budget - cyclesOf(slices) / CYCLES_PER_MICROSECOND;
        // One more, for what is left of a budget when it is too little to switch for.
        const overhead = slices.length === 0 ? Infinity : shortfall / (slices.length + 1);
        figures.periods++;
        figures.short += Number(overhead > OVERHEAD_MICROSECONDS);
        figures.over += Number(shortfall < 0);
        figures.worstOverheadMicroseconds = Math.max(figures.worstOverheadMicroseconds, overhead);
        figures.budgetCycles += budget * CYCLES_PER_MICROSECOND;
        figures.receivedCycles += cyclesOf(slices);
      }
    });
  }
  return figures;
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const sets = laboratory.quick ? 10 : 200;
  const figures = await measureBudgets(
    laboratory,
    Array.from({ length: sets }, (_, index) => 1000 + index),
  );
  const { vcpus, periods, short, over, worstOverheadMicroseconds, budgetCycles, receivedCycles } = figures;
  return [
    {
      title: 'Budgets of random VCPU sets at the admission bound',
      columns: [
        'Sets',
        'VCPUs',
        'Periods',
        'Short',
        'Over',
        'Worst overhead (µs)',
        { title: 'Of budgets in user mode', format: 'percent' },
      ],
      rows: [
        [
          sets,
          vcpus,
          periods,
          short,
          over,
          Number(worstOverheadMicroseconds.toFixed(1)),
          receivedCycles / budgetCycles,
        ],
      ],
      notes: [
        `A period is short if its time in user mode is below the budget less ${OVERHEAD_MICROSECONDS} µs for each stay there, and for one more.`,
      ],
    },
  ];
}

export const BUDGETS: PaperExperiment = {
  name: 'budgets',
  title: 'Every admitted VCPU gets its budget in every period',
  run,
};
