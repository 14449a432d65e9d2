// Figures 5.9 and 5.10 and table 5.4: the adaptive policy against one that only merges, over the five workloads.

import { type Cell, type Laboratory, percentColumn, type Table } from '@faultline/platform/system';
import { type PolicyWindow, sumOf } from '../metrics.js';
import { THESIS_WORKLOADS } from '../web/requests.js';
import { WEB_COMPONENTS } from '../web/scenario.js';
import { runWeb, settledWindows, type WebRun } from './web-run.js';

function trial(policy: string, budget: number, paperExposure: number, paperDomains: number) {
  const set = [`mpd.policy=${policy}`, `mpd.budgetPercent=${budget}`];
  return { title: `${policy} ${budget}%`, budget, set, paperExposure, paperDomains } as const;
}

export const POLICY_TRIALS = [
  trial('adaptive', 10, 1.864, 18.2),
  trial('adaptive', 15, 2.376, 19.4),
  trial('merge-only', 10, 4.52, 11),
  trial('merge-only', 15, 8.36, 12),
];

function mean(windows: readonly PolicyWindow[], valueOf: (window: PolicyWindow) => number): number {
  return sumOf(windows, valueOf) / windows.length;
}

function byWorkload(title: string, runs: readonly WebRun[], valueOf: (window: PolicyWindow) => number): Table {
  const titles = POLICY_TRIALS.map((each) => each.title);
  return {
    title,
    columns: ['workload', ...titles],
    rows: THESIS_WORKLOADS.map((name, index) => [
      name,
      ...runs.map((run) => mean(settledWindows(run)[index], valueOf)),
    ]),
    chart: { kind: 'bar', x: 'workload', y: titles, yLabel: title },
  };
}

function summaryRow(run: WebRun, index: number): Cell[] {
  const { title, budget, paperExposure, paperDomains } = POLICY_TRIALS[index];
  const settled = settledWindows(run).flat();
  const policyCycles = sumOf(run.windows, (each) => each.policyCycles);
  return [
    title,
    Math.max(...settled.map((each) => each.isolationCycles / each.cycles)),
    sumOf(run.windows, (each) => each.isolationCycles) / run.machine.cycle,
    `${run.windows.filter((each) => each.isolationCycles / each.cycles > budget / 100).length} of ${run.windows.length}`,
    mean(settled, (each) => each.exposure),
    settled[settled.length - 1].exposure,
    paperExposure,
    mean(settled, (each) => each.protectionDomains),
    paperDomains,
    policyCycles / run.machine.cycle,
    policyCycles / run.machine.instructions,
  ];
}

function summary(runs: readonly WebRun[]): Table {
  return {
    title: 'Cost and fault exposure',
    columns: [
      'policy',
      percentColumn('isolation, worst settled window'),
      percentColumn('isolation, whole run'),
      'windows over budget',
      'exposure',
      'exposure at the end',
      { title: 'exposure', paper: true },
      'protection domains',
      { title: 'protection domains', paper: true },
      percentColumn('policy, of cycles'),
      percentColumn('policy, of instructions'),
    ],
    rows: runs.map(summaryRow),
    notes: [
      'A window is settled once the policy has seen one whole window of the workload.',
      `There are ${WEB_COMPONENTS.length} components here and 25 in the thesis, whose merge-only figures are those at the end.`,
      "The thesis's policy takes at most 0.25% of the time.",
    ],
  };
}

function configurations(runs: readonly WebRun[]): Table {
  return {
    title: 'Components that share a protection domain at the end of each workload',
    columns: ['policy', 'workload', 'protection domains'],
    rows: runs.flatMap((run, index) =>
      settledWindows(run).map((windows, workload) => [
        POLICY_TRIALS[index].title,
        THESIS_WORKLOADS[workload],
        windows[windows.length - 1].groups.map((group) => `(${group.join(', ')})`).join(' '),
      ]),
    ),
  };
}

export async function adaptation(laboratory: Laboratory): Promise<Table[]> {
  const runs: WebRun[] = [];
  for (const { title, set } of POLICY_TRIALS) {
    laboratory.progress(title);
    runs.push(runWeb(await laboratory.build('mpd/web', { set })));
  }
  return [
    summary(runs),
    byWorkload('Invocations across boundaries in a window', runs, (each) => each.kernelInvocations),
    byWorkload('All invocations in a window', runs, (each) => each.invocations),
    byWorkload('Protection domains', runs, (each) => each.protectionDomains),
    configurations(runs),
  ];
}
