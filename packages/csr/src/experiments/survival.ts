// The paper's table 2 and figure 7: which core failures are survived, and which lock was held in the others.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import { type Cell, percentColumn, type Table, type Target } from '@faultline/platform/system';
import { metricsOf, samplesOf } from './runs.js';
import { crowd } from './workloads.js';

interface Benchmark {
  readonly name: string;
  readonly target: Target;
  /** Of the full number of samples. */
  readonly share: number;
  /** The paper's nearest benchmark, and its rate for faults in the kernel. */
  readonly paper?: readonly [string, number];
}

const BENCHMARKS: readonly Benchmark[] = [
  {
    name: 'kmeans',
    target: crowd({ program: 'kmeans', harts: 4, count: 8, args: [12, 400] }),
    share: 0.25,
    paper: ['K-means', 0.86],
  },
  {
    name: 'compress',
    target: crowd({ program: 'compress', harts: 4, count: 4, args: [24, 100] }),
    share: 0.25,
    paper: ['401.bzip2', 0.72],
  },
  { name: 'csr/compute', target: 'csr/compute', share: 1 },
  { name: 'csr/threads', target: 'csr/threads', share: 1 },
  { name: 'csr/io', target: 'csr/io', share: 1, paper: ['Postmark', 0.7] },
];

const TRIALS = [
  { title: 'bare, user', with: 'none', where: 'user', htm: false },
  { title: 'bare, idle', with: 'none', where: 'idle', htm: false },
  { title: 'user', with: 'csr', where: 'user', htm: false },
  { title: 'idle', with: 'csr', where: 'idle', htm: false },
  { title: 'kernel', with: 'csr', where: 'kernel', htm: false },
  { title: 'kernel, htm', with: 'csr', where: 'kernel', htm: true },
] as const;

type Trial = (typeof TRIALS)[number];

const DRIVER_NOTE =
  'A driver domain that the dead core was running is lost like any other, and its clients give up with it. ' +
  'The paper’s drivers are in its kernel, so such runs, if all else is right, are left out of the rates above.';

const FATES = ['survived', 'scheduler lock', 'memory lock', 'other lock', 'driver lost', 'no lock'] as const;

function fateOf(run: Experiment): (typeof FATES)[number] {
  if (run.survived) return 'survived';
  const lostLock = metricsOf(run)?.lostLock ?? null;
  if (lostLock === 'scheduler' || lostLock === 'memory') return `${lostLock} lock`;
  if (lostLock !== null) return 'other lock';
  return run.lost.includes('driver') && run.outcome === 'degraded' ? 'driver lost' : 'no lock';
}

interface Census {
  readonly samples: number;
  readonly faultSpace: number;
  readonly fates: Readonly<Record<(typeof FATES)[number], number>>;
}

/** The table and the figure are made from the same campaigns. */
const censuses = new WeakMap<CampaignLaboratory, Map<string, Census>>();

async function takeCensus(laboratory: CampaignLaboratory, benchmark: Benchmark, trial: Trial): Promise<Census> {
  const taken = censuses.get(laboratory) ?? new Map<string, Census>();
  censuses.set(laboratory, taken);
  const label = `${benchmark.name}: ${trial.title}`;
  const known = taken.get(label);
  if (known) return known;

  laboratory.progress(label);
  const system = await laboratory.build(benchmark.target, {
    with: [trial.with],
    set: trial.htm ? ['csr.htm=true'] : [],
  });
  const fates = Object.fromEntries(FATES.map((fate) => [fate, 0])) as Record<(typeof FATES)[number], number>;
  const { samples, faultSpace } = await laboratory.campaign(system, {
    faults: 'core',
    where: trial.where,
    samples: Math.ceil(samplesOf(laboratory) * benchmark.share),
    onExperiment: (run) => fates[fateOf(run)]++,
  });
  const census = { samples, faultSpace, fates };
  taken.set(label, census);
  return census;
}

async function tryBenchmark(
  laboratory: CampaignLaboratory,
  benchmark: Benchmark,
): Promise<{ rates: Cell[]; shares: Cell[]; driverRows: Cell[][] }> {
  const rates: Cell[] = [];
  const driverRows: Cell[][] = [];
  const cycles = new Map<string, number>();
  for (const trial of TRIALS) {
    const { samples, faultSpace, fates } = await takeCensus(laboratory, benchmark, trial);
    const withoutDriver = fates['driver lost'];
    rates.push(withoutDriver === samples ? null : wilson(fates.survived, samples - withoutDriver));
    if (!trial.htm) cycles.set(trial.where, faultSpace);
    if (withoutDriver > 0)
      driverRows.push([benchmark.name, trial.title, wilson(withoutDriver, samples), wilson(fates.survived, samples)]);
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
      columns: ['workload', ...['user', 'kernel', 'idle'].map((title) => percentColumn(title))],
      rows: results.map(({ name, shares }) => [name, ...shares]),
    },
    {
      title: 'Survival of a core failure, by what the core was running',
      columns: [
        'workload',
        ...TRIALS.map(({ title }) => percentColumn(title)),
        { title: 'benchmark', paper: true },
        percentColumn('kernel, no HTM', true),
      ],
      rows: results.map(({ name, rates, paper }) => [name, ...rates, ...(paper ?? [null, null])]),
      notes: ['The paper has 100% for user and idle, and 68% to 88% for the kernel without HTM over five benchmarks.'],
    },
    {
      title: 'Loss of the driver domain',
      columns: ['workload', 'fault in', percentColumn('driver lost'), percentColumn('survived, of all runs')],
      rows: results.flatMap(({ driverRows }) => driverRows),
      notes: [DRIVER_NOTE],
    },
  ];
}

export async function failuresByLock(laboratory: CampaignLaboratory): Promise<Table[]> {
  const tables: Table[] = [];
  for (const trial of TRIALS.filter(({ where }) => where === 'kernel')) {
    const rows: Cell[][] = [];
    for (const benchmark of BENCHMARKS) {
      const { samples, fates } = await takeCensus(laboratory, benchmark, trial);
      rows.push([benchmark.name, ...FATES.map((fate) => fates[fate] / samples)]);
    }
    tables.push({
      title: `Core failures in the kernel ${trial.htm ? 'with' : 'without'} HTM, by the lock held`,
      columns: ['workload', ...FATES.map((title) => percentColumn(title))],
      rows,
      chart: { kind: 'bar', x: 'workload', y: FATES, yLabel: 'share of faults' },
      notes: ['Other locks are those of wait queues, domains, timers, jobs, RCU, interrupt routes and the console.'],
    });
  }
  return tables;
}
