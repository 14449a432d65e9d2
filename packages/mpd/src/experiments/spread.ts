// What the thesis could only estimate: how far real faults reach under each policy.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import type { Cell, Table } from '@faultline/platform/system';
import { type MpdMetrics, sumOf } from '../metrics.js';
import { runWeb } from './web-run.js';

const TRIALS = [
  { title: 'adaptive, no recovery', with: ['none'], set: [] },
  ...['isolated', 'adaptive', 'merge-only', 'merged'].map((title) => ({
    title,
    with: ['mpd'],
    set: [`mpd.policy=${title}`],
  })),
];

export async function spread(laboratory: CampaignLaboratory): Promise<Table[]> {
  const samples = laboratory.quick ? 100 : 1000;
  const rows: Cell[][] = [];
  for (const { title, ...overrides } of TRIALS) {
    laboratory.progress(title);
    const system = await laboratory.build('mpd/web', overrides);
    const { windows } = runWeb(system);
    const reach: number[] = [];
    const onExperiment = ({ metrics, lost }: Experiment): void => {
      const affected = new Set([...((metrics.mpd as MpdMetrics | undefined)?.restarts.flat() ?? []), ...lost]);
      if (affected.size > 0) reach.push(affected.size);
    };
    const summary = await laboratory.campaign(system, { faults: 'reg', where: 'user', samples, onExperiment });
    rows.push([
      title,
      sumOf(windows, ({ exposure }) => exposure) / windows.length,
      reach.length === 0 ? null : sumOf(reach, (size) => size) / reach.length,
      wilson(summary.outcomes.recovered, samples),
      wilson(summary.outcomes.sdc, samples),
      wilson(samples - summary.survived, samples),
      summary.failures,
    ]);
  }
  const shares = ['recovered', 'wrong replies', 'failed'].map((title) => ({ title, format: 'percent' as const }));
  return [
    {
      title: 'Register faults in the components',
      columns: ['policy', 'fault exposure', 'components restarted or lost', ...shares, 'absolute failures'],
      rows,
      notes: [`${samples} faults each. The third column is the mean over the runs in which any component was.`],
    },
  ];
}
