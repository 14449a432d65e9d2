// The paper's table 2 and figure 7: which core failures are survived, and which lock was held in the others.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import type { Cell, Column, Table, Target } from '@faultline/platform/system';
import { killCores, metricsOf, samplesOf } from './runs.js';
import { crowd } from './workloads.js';

interface Benchmark {
  readonly name: string;
  readonly target: Target;
  /** The paper's nearest benchmark, and its rate for faults in the kernel. */
  readonly paper?: readonly [string, number];
}

const BENCHMARKS: readonly Benchmark[] = [
  {
    name: 'kmeans',
    target: crowd({ program: 'kmeans', harts: 4, count: 8, args: [12, 400] }),
    paper: ['K-means', 0.86],
  },
  {
    name: 'compress',
    target: crowd({ program: 'compress', harts: 4, count: 4, args: [24, 100] }),
    paper: ['401.bzip2', 0.72],
  },
  { name: 'csr/compute', target: 'csr/compute' },
  { name: 'csr/threads', target: 'csr/threads' },
  { name: 'csr/io', target: 'csr/io', paper: ['Postmark', 0.7] },
];

const TRIALS = [
  { title: 'bare, user', with: 'none', where: 'user', htm: false },
  { title: 'bare, idle', with: 'none', where: 'idle', htm: false },
  { title: 'user', with: 'csr', where: 'user', htm: false },
  { title: 'idle', with: 'csr', where: 'idle', htm: false },
  { title: 'kernel', with: 'csr', where: 'kernel', htm: false },
  { title: 'kernel, htm', with: 'csr', where: 'kernel', htm: true },
] as const;

const DRIVER_NOTE =
  'A driver domain that the dead core was running is lost like any other, and its clients give up with it. ' +
  'The paper’s drivers are in its kernel, so those runs are counted apart and left out of the rates.';

function percent(title: string): Column {
  return { title, format: 'percent' };
}

function losesDriver(run: Experiment): boolean {
  return run.lost.includes('driver');
}

async function tryBenchmark(
  laboratory: CampaignLaboratory,
  { name, target }: Benchmark,
): Promise<{ rates: Cell[]; shares: Cell[]; driverRows: Cell[][] }> {
  const rates: Cell[] = [];
  const driverRows: Cell[][] = [];
  const cycles = new Map<string, number>();
  for (const trial of TRIALS) {
    laboratory.progress(`${name}: ${trial.title}`);
    const system = await laboratory.build(target, { with: [trial.with], set: trial.htm ? { 'csr.htm': true } : {} });
    const samples = samplesOf(laboratory);
    const driver = { lost: 0, probed: 0 };
    const onExperiment = (run: Experiment): void => {
      if (!losesDriver(run) || run.survived) return;
      driver.lost++;
      if (run.exitCode === 0) driver.probed++;
    };
    const summary = await laboratory.campaign(system, { faults: 'core', where: trial.where, samples, onExperiment });
    rates.push(driver.lost === samples ? null : wilson(summary.survived, samples - driver.lost));
    if (!trial.htm) cycles.set(trial.where, summary.faultSpace);
    if (driver.lost > 0)
      driverRows.push([name, trial.title, wilson(driver.lost, samples), driver.probed / driver.lost]);
  }
  const total = [...cycles.values()].reduce((sum, each) => sum + each);
  return { rates, shares: ['user', 'kernel', 'idle'].map((where) => (cycles.get(where) ?? 0) / total), driverRows };
}

export async function survivalByMode(laboratory: CampaignLaboratory): Promise<Table[]> {
  const results = [];
  for (const benchmark of BENCHMARKS) results.push({ ...benchmark, ...(await tryBenchmark(laboratory, benchmark)) });
  return [
    {
      title: 'Where the harts spend their time',
      columns: ['workload', ...['user', 'kernel', 'idle'].map(percent)],
      rows: results.map(({ name, shares }) => [name, ...shares]),
    },
    {
      title: 'Survival of a core failure, by what the core was running',
      columns: [
        'workload',
        ...TRIALS.map(({ title }) => percent(title)),
        { title: 'benchmark', paper: true },
        { title: 'kernel, no HTM', format: 'percent', paper: true },
      ],
      rows: results.map(({ name, rates, paper }) => [name, ...rates, ...(paper ?? [null, null])]),
      notes: ['The paper has 100% for user and idle, and 68% to 88% for the kernel without HTM over five benchmarks.'],
    },
    {
      title: 'Loss of the driver domain',
      columns: ['workload', 'fault in', percent('of all runs'), percent('kernel went on to pass the probe')],
      rows: results.flatMap(({ driverRows }) => driverRows),
      notes: [DRIVER_NOTE],
    },
  ];
}

const FATES = ['survived', 'scheduler lock', 'memory lock', 'other lock', 'driver lost', 'no lock'] as const;

function fateOf(run: Experiment): (typeof FATES)[number] {
  if (run.survived) return 'survived';
  const { lostLock } = metricsOf(run);
  if (lostLock === 'scheduler' || lostLock === 'memory') return `${lostLock} lock`;
  if (lostLock !== null) return 'other lock';
  return losesDriver(run) ? 'driver lost' : 'no lock';
}

export async function failuresByLock(laboratory: CampaignLaboratory): Promise<Table[]> {
  const tables: Table[] = [];
  for (const htm of [false, true]) {
    const rows: Cell[][] = [];
    for (const { name, target } of BENCHMARKS) {
      laboratory.progress(`${name}: kernel, htm=${htm}`);
      const system = await laboratory.build(target, { set: { 'csr.htm': htm } });
      const fates = await killCores(laboratory, system, { where: 'kernel' }, fateOf);
      rows.push([name, ...FATES.map((fate) => fates.filter((each) => each === fate).length / fates.length)]);
    }
    tables.push({
      title: `Core failures in the kernel ${htm ? 'with' : 'without'} HTM, by the lock held`,
      columns: ['workload', ...FATES.map(percent)],
      rows,
      chart: { kind: 'bar', x: 'workload', y: FATES, yLabel: 'share of faults' },
      notes: ['Other locks are those of wait queues, domains, timers, jobs, RCU, interrupt routes and the console.'],
    });
  }
  return tables;
}

export async function virtualMachines(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const plugin of ['none', 'csr']) {
    laboratory.progress(`csr/vms with ${plugin}`);
    const system = await laboratory.build('csr/vms', { with: [plugin] });
    const isContained = ({ survived, lost, site }: Experiment): boolean => {
      const own = system.scenario.domains.find(({ harts, probe }) => !probe && harts.includes(site?.hart ?? -1));
      return survived && lost.every((name) => name === own?.name);
    };
    const runs = await killCores(laboratory, system, { where: 'user' }, isContained);
    rows.push([
      plugin,
      wilson(runs.filter(Boolean).length, runs.length),
      plugin === 'csr' ? 'one of four' : 'all four',
    ]);
  }
  const columns = ['plugins', percent('only the VM on the dead core is lost'), { title: 'VMs lost', paper: true }];
  return [{ title: 'Four virtual machines, each pinned to a socket', columns, rows }];
}
