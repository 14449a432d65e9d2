// Figures 5.6 and 5.8. The clients ask as fast as the server answers.

import type { Cell, Laboratory, Table } from '@faultline/platform/system';
import type { WebState } from '../web/peer.js';
import { THESIS_WORKLOADS } from '../web/requests.js';
import { WEB_COMPONENTS, webScenario } from '../web/scenario.js';
import { POLICY_TRIALS } from './policies.js';
import { runWeb } from './web-run.js';

/** Policy windows begin when the policy starts, shortly after boot. */
const BOOT_CYCLES = 400_000;

/** Requests a second in each window, while the policy removes the costliest boundary at the end of each. */
async function stepThrough(laboratory: Laboratory, workload: string): Promise<number[]> {
  const periodMicroseconds = laboratory.quick ? 10_000 : 40_000;
  const scenario = webScenario({
    workloads: [workload],
    requests: 1_000_000,
    intervalCycles: 0,
    startCycle: BOOT_CYCLES,
  });
  const set = { 'mpd.policy': 'stepwise', 'mpd.periodMicroseconds': periodMicroseconds };
  const system = await laboratory.build(scenario, { set });
  const machine = system.createMachine();
  const periodCycles = (periodMicroseconds * system.scenario.machine.clockHz) / 1e6;
  let before = 0;
  return WEB_COMPONENTS.slice(3).map((_, merges) => {
    system.run(machine, { untilCycle: BOOT_CYCLES + (merges + 1) * periodCycles });
    const { answered } = machine.peerState('net') as WebState;
    const rate = ((answered - before) * 1e6) / periodMicroseconds;
    before = answered;
    return rate;
  });
}

export async function stepwise(laboratory: Laboratory): Promise<Table[]> {
  const series = [await stepThrough(laboratory, 'static-1.0'), await stepThrough(laboratory, 'a-1.0')];
  const needed = series.map((rates) => rates.findIndex((rate) => rate >= 0.9 * Math.max(...rates)));
  return [
    {
      title: 'Requests a second as the costliest boundaries are removed',
      columns: ['merges', { title: 'static', format: 'integer' }, { title: 'CGI', format: 'integer' }],
      rows: series[0].map((rate, merges) => [merges, rate, series[1][merges]]),
      notes: [
        `90% of the best rate takes ${needed[0]} merges for static content and ${needed[1]} for CGI (thesis: 6 and 8).`,
      ],
      chart: { kind: 'line', x: 'merges', y: ['static', 'CGI'], yLabel: 'requests a second' },
    },
  ];
}

export async function policyThroughput(laboratory: Laboratory): Promise<Table[]> {
  const scenario = webScenario({ intervalCycles: 0, requests: laboratory.quick ? 160 : 600 });
  const durations = async (set: readonly string[]): Promise<number[]> => {
    laboratory.progress(set.join(' '));
    const { workloadEnds } = runWeb(await laboratory.build(scenario, { set })).peer;
    return workloadEnds.map((end, index) => end - (workloadEnds[index - 1] ?? 0));
  };
  const isolated = await durations(['mpd.policy=isolated']);
  const rows: Cell[][] = THESIS_WORKLOADS.map((workload) => [workload]);
  for (const { set } of POLICY_TRIALS) {
    for (const [index, cycles] of (await durations(set)).entries()) rows[index].push(isolated[index] / cycles);
  }
  const titles = POLICY_TRIALS.map(({ title }) => title);
  return [
    {
      title: 'Throughput over that of full isolation',
      columns: ['workload', ...titles.map((title) => ({ title, format: 'ratio' as const }))],
      rows,
      notes: ['The thesis has 1.35× and 1.28× on average for the adaptive policy at 10% and 15%.'],
      chart: { kind: 'bar', x: 'workload', y: titles, yLabel: 'throughput over full isolation' },
    },
  ];
}
