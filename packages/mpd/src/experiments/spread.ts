// What the thesis could only estimate: how far real faults reach under each policy.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import { type Cell, percentColumn, type Table } from '@faultline/platform/system';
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

/** The components that had to restart or were lost. */
function reachOf({ metrics, lost }: Experiment): number {
  return new Set([...((metrics.mpd as MpdMetrics | undefined)?.restarts.flat() ?? []), ...lost]).size;
}

/** Whether the first trap came in another component than the one that was running when the fault struck. */
function trappedElsewhere({ events, site }: Experiment): boolean {
  const culprit = events.find(({ kind }) => kind === 'detected')?.domain;
  return culprit !== undefined && site?.function?.startsWith(`${culprit}:`) === false;
}

export async function spread(laboratory: CampaignLaboratory): Promise<Table[]> {
  const samples = laboratory.quick ? 40 : 500;
  const rows: Cell[][] = [];
  for (const { title, ...overrides } of TRIALS) {
    laboratory.progress(title);
    const system = await laboratory.build('mpd/web', overrides);
    const { windows } = runWeb(system);
    const traps = { count: 0, reach: 0, elsewhere: 0 };
    const onExperiment = (experiment: Experiment): void => {
      if (reachOf(experiment) === 0) return;
      traps.count++;
      traps.reach += reachOf(experiment);
      traps.elsewhere += Number(trappedElsewhere(experiment));
    };
    const summary = await laboratory.campaign(system, { faults: 'reg', where: 'user', samples, onExperiment });
    rows.push([
      title,
      sumOf(windows, ({ exposure }) => exposure) / windows.length,
      traps.count,
      traps.elsewhere,
      traps.count === 0 ? null : traps.reach / traps.count,
      wilson(summary.outcomes.sdc, samples),
      wilson(samples - summary.survived, samples),
      summary.failures,
    ]);
  }
  const shares = ['wrong replies', 'failed'].map((title) => percentColumn(title));
  const traps = ['runs with a trap', 'first in another component', 'components restarted or lost'];
  return [
    {
      title: 'Register faults in the components',
      columns: ['policy', 'fault exposure', ...traps, ...shares, 'absolute failures'],
      rows,
      notes: [`${samples} faults each. The components restarted or lost are the mean over the runs with a trap.`],
    },
  ];
}
