// The paper's table 4, and what each part of the plugin costs when nothing fails.

import { type CampaignLaboratory, runWithFaults } from '@faultline/platform/faults';
import type { Cell, Column, ScenarioDefinition, Table } from '@faultline/platform/system';
import { metricsOf } from './runs.js';
import { crowd } from './workloads.js';

function threads(count: number, each: number): ScenarioDefinition {
  return crowd({ program: 'scheduler', harts: 8, count, args: [4, 0, each] });
}

/** The paper gives the commit rate, the fall-backs and the gain in performance. */
const LOADS = [
  {
    name: 'idle',
    scenario: crowd({ program: 'kmeans', harts: 8, count: 2, args: [4, 10_000] }),
    paper: [0.61, 0, null],
  },
  { name: '16 threads', scenario: threads(4, 4), paper: [0.93, 0.001, 0] },
  { name: '32 threads', scenario: threads(4, 8), paper: [0.8, 0.001, 0.03] },
  { name: '64 threads', scenario: threads(8, 8), paper: [0.42, 0.002, 0.02] },
];

function percent(title: string, paper = false): Column {
  return { title, format: 'percent', paper };
}

export async function commitRates(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const { name, scenario, paper } of LOADS) {
    laboratory.progress(name);
    const locking = runWithFaults(await laboratory.build(scenario));
    const eliding = runWithFaults(await laboratory.build(scenario, { set: ['csr.htm=true'] }));
    const counting = runWithFaults(await laboratory.build(scenario, { set: ['csr.htm=true', 'csr.statistics=true'] }));
    const { commits = 0, aborts = 0, fallbacks = 0 } = metricsOf(counting).transactions ?? {};
    const gain = locking.cycles / eliding.cycles - 1;
    rows.push([
      name,
      commits + fallbacks,
      commits / (commits + aborts),
      fallbacks / (commits + fallbacks),
      gain,
      ...paper,
    ]);
  }
  const titles = ['commit rate', 'fall-backs', 'gain'];
  return [
    {
      title: 'Lock elision on eight harts',
      columns: [
        'workload',
        { title: 'sections', format: 'integer' },
        ...titles.map((title) => percent(title)),
        ...titles.map((title) => percent(`TSX ${title}`, true)),
      ],
      rows,
      notes: ['Every spinlock is elided, so the fall-backs include each line on the console. Energy is not modelled.'],
    },
  ];
}

const SCENARIOS = ['platform/smp', 'csr/compute', 'csr/threads', 'csr/io', 'csr/vms'];
const VARIANTS = ['fdu=software', 'fdu=device', 'htm=true'];
/** Any change shifts the interleaving, which moves one run's length by more than the plugin does. */
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

async function totalCost(laboratory: CampaignLaboratory, target: string, variant?: string): Promise<number[]> {
  const plugins = variant === undefined ? { with: ['none'] } : { with: ['csr'], set: [`csr.${variant}`] };
  const total = { cycles: 0, instructions: 0 };
  for (const seed of laboratory.quick ? SEEDS.slice(0, 1) : SEEDS) {
    const { cycles, instructions } = runWithFaults(await laboratory.build(target, { ...plugins, seed }));
    total.cycles += cycles;
    total.instructions += instructions;
  }
  return [total.cycles, total.instructions];
}

export async function overhead(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const target of SCENARIOS) {
    laboratory.progress(target);
    const bare = await totalCost(laboratory, target);
    for (const variant of VARIANTS) {
      const cost = await totalCost(laboratory, target, variant);
      rows.push([target, variant, ...cost.map((each, index) => each / bare[index] - 1)]);
    }
  }
  const columns = ['scenario', 'option', percent('cycles'), percent('instructions')];
  return [{ title: 'Fault-free overhead against the bare kernel', columns, rows }];
}
