// A real-time task beside work of a higher fixed priority that wants the whole hart, with VCPUs and without.

import { runWithFaults } from '@faultline/platform/faults';
import type { Cell, Laboratory, PaperExperiment, ScenarioDefinition, Table } from '@faultline/platform/system';
import { metricsOf, type SandboxMetrics } from '../metrics.js';
import type { DomainSettings } from '../settings.js';
import { CYCLES_PER_MICROSECOND, domain, microseconds, sandboxes, START_MICROSECONDS, task } from './scenarios.js';

export const JOBS = 10;
const PASSES = 20;
const URGENT = 16;
const END_MICROSECONDS = START_MICROSECONDS + JOBS * 1000;
const TASK: DomainSettings = { vcpu: { budget: 300, period: 1000 }, restart: 'never' };

export function overload(withVcpus: boolean, hogs: number): ScenarioDefinition {
  const settings: DomainSettings = { vcpu: { budget: Math.floor(250 / hogs), period: 600 }, restart: 'never' };
  const rest = { args: [START_MICROSECONDS, END_MICROSECONDS], priority: URGENT };
  return sandboxes(1, [
    task('task', JOBS, PASSES, withVcpus ? TASK : undefined),
    ...Array.from({ length: hogs }, (_, index) =>
      domain(`hog${index}`, 'quest-v/hog', withVcpus ? settings : undefined, rest),
    ),
  ]);
}

/** With `isForeign` the frames are for no client in this sandbox, as those of a neighbour that shares the card. */
export function storm(withVcpus: boolean, intervalMicroseconds: number, isForeign = false): ScenarioDefinition {
  const driver: DomainSettings = {
    vcpu: { kind: 'io', budget: 150, period: 1000 },
    clients: { echo: isForeign ? 3 : 2 },
    restart: 'never',
  };
  const echo: DomainSettings = { vcpu: { budget: 100, period: 800 }, restart: 'never' };
  const options = {
    frames: Math.floor((JOBS * 1000) / intervalMicroseconds),
    intervalCycles: intervalMicroseconds * CYCLES_PER_MICROSECOND,
    startCycle: START_MICROSECONDS * CYCLES_PER_MICROSECOND,
  };
  const domains = [
    task('task', JOBS, PASSES, withVcpus ? TASK : undefined),
    domain('driver', 'platform/driver', withVcpus ? driver : undefined, {
      devices: ['net'],
      awaited: false,
      priority: URGENT,
    }),
    domain('echo', 'platform/echo', withVcpus ? echo : undefined, {
      args: ['driver'],
      awaited: false,
      priority: URGENT,
    }),
  ];
  return sandboxes(1, domains, { devices: [{ name: 'net', type: 'network', peer: 'quest-v/traffic', options }] });
}

export async function measureTask(laboratory: Laboratory, scenario: ScenarioDefinition): Promise<SandboxMetrics> {
  return metricsOf(runWithFaults(await laboratory.build(scenario))).sandboxes.s0;
}

async function row(
  laboratory: Laboratory,
  title: string,
  scenario: (withVcpus: boolean) => ScenarioDefinition,
): Promise<Cell[]> {
  const cells: Cell[] = [title];
  for (const withVcpus of [false, true]) {
    const { jobsOnTime, leastSlackCycles } = await measureTask(laboratory, scenario(withVcpus));
    cells.push(JOBS - jobsOnTime, leastSlackCycles === null ? null : 1000 - microseconds(leastSlackCycles));
  }
  return cells;
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const hogs of laboratory.quick ? [1] : [1, 3]) {
    rows.push(await row(laboratory, `overload, ${hogs} busy`, (withVcpus) => overload(withVcpus, hogs)));
  }
  for (const interval of laboratory.quick ? [10] : [1000, 200, 50, 10, 2]) {
    rows.push(await row(laboratory, `a frame every ${interval} µs`, (withVcpus) => storm(withVcpus, interval)));
  }
  rows.push(await row(laboratory, "another's frame every 10 µs", (withVcpus) => storm(withVcpus, 10, true)));
  return [
    {
      title: `Deadlines missed of ${JOBS}, and the longest response, for a task with a period of 1,000 µs`,
      columns: [
        'Beside it',
        'Missed, priorities',
        'Response (µs), priorities',
        'Missed, VCPUs',
        'Response (µs), VCPUs',
      ],
      rows,
      notes: [
        'The other work has the higher priority in both cases: a higher fixed one, or a VCPU with a shorter period.',
      ],
    },
  ];
}

export const TEMPORAL_ISOLATION: PaperExperiment = {
  name: 'temporal-isolation',
  title: 'A task under overload and in an interrupt storm',
  run,
};
