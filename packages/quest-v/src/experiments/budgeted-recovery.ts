// A large component fails beside a real-time task and a thread that takes all idle time, so that its recovery has
// nothing but the recovery thread's budget.

import { runWithFaults, type RunResult } from '@faultline/platform/faults';
import type { Cell, Laboratory, PaperExperiment, ScenarioDefinition, Table } from '@faultline/platform/system';
import { metricsOf } from '../metrics.js';
import { domain, microseconds, sandboxes, START_MICROSECONDS, task } from './scenarios.js';

export const JOBS = 16;
/** Its third job jumps to nowhere. */
export const COMPONENT_FAULT = 'reg,name=pc,bit=28,at=component:filter,hit=3';

export function largeComponent(kibibytes: number): ScenarioDefinition {
  return sandboxes(1, [
    task('neighbour', JOBS, 30, { vcpu: { budget: 400, period: 1000 } }),
    task('component', JOBS, 2, { vcpu: { budget: 100, period: 1000 } }, { stack: kibibytes << 10 }),
    domain('hog', 'quest-v/hog', undefined, {
      args: [START_MICROSECONDS, START_MICROSECONDS + JOBS * 1000],
      priority: 9,
    }),
  ]);
}

export function recoveryCycles({ events }: RunResult): number {
  const cycleOf = (kind: string): number => events.find((event) => event.kind === kind)?.cycle ?? NaN;
  return cycleOf('recovered') - cycleOf('detected');
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const kibibytes of laboratory.quick ? [128] : [4, 128, 256]) {
    const result = runWithFaults(await laboratory.build(largeComponent(kibibytes)), COMPONENT_FAULT);
    const { preemptions, jobsLate } = metricsOf(result).sandboxes.s0;
    const neighbourJobs = result.console.split('\n').filter((line) => line.startsWith('[neighbour ')).length;
    rows.push([kibibytes, result.outcome, microseconds(recoveryCycles(result)), preemptions, neighbourJobs, jobsLate]);
  }
  return [
    {
      title: 'Restoring a component on a budget of 200 µs in each millisecond',
      columns: [
        'Stack (KiB)',
        'Outcome',
        'Recovery (µs)',
        'Preempted in the monitor',
        "Neighbour's jobs",
        'Deadlines missed',
      ],
      rows,
    },
  ];
}

export const BUDGETED_RECOVERY: PaperExperiment = {
  name: 'budgeted-recovery',
  title: 'Figure 6: a recovery over several periods',
  run,
};
