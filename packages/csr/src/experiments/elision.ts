// The paper's table 4.

import { type CampaignLaboratory, runWithFaults } from '@faultline/platform/faults';
import {
  type Cell,
  integerColumn,
  percentColumn,
  type ScenarioDefinition,
  type Table,
} from '@faultline/platform/system';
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

/** In long rounds a section seldom overlaps another hart's, and a lock's holder makes the others spin for a whole turn. */
const ROUND_CYCLES = 16;

export async function commitRates(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const { name, scenario, paper } of LOADS) {
    laboratory.progress(name);
    const run = async (...set: string[]): Promise<ReturnType<typeof runWithFaults>> =>
      runWithFaults(await laboratory.build(scenario, { set, roundCycles: ROUND_CYCLES }));
    const locking = await run();
    const eliding = await run('csr.htm=true');
    const counting = await run('csr.htm=true', 'csr.statistics=true');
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
        integerColumn('sections'),
        ...titles.map((title) => percentColumn(title)),
        ...titles.map((title) => percentColumn(`TSX ${title}`, true)),
      ],
      rows,
      notes: [
        `Harts take turns of ${ROUND_CYCLES} cycles. Energy is not modelled.`,
        'Every spinlock is elided, so the fall-backs include each line on the console.',
      ],
    },
  ];
}
