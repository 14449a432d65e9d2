import { runWithFaults } from '@faultline/platform/faults';
import type { Cell, Laboratory, Overrides, PaperExperiment, Table } from '@faultline/platform/system';
import { metricsOf } from '../metrics.js';
import { microseconds } from './scenarios.js';

const OTHERS = ['s0', 's2', 's3'];
/** Moments while the service is at work. The stride shares no factor with any period. */
const FIRST_CYCLE = 600_000;
const STRIDE_CYCLES = 17_389;

const STRATEGIES: readonly (readonly [string, Overrides['set']])[] = [
  ['remote', {}],
  ['local', { 'quest-v.recovery': 'local' }],
  ['local, from a checkpoint', { 'quest-v.recovery': 'local', 'quest-v.checkpointMicroseconds': 5000 }],
  ['whole system', { 'quest-v.recovery': 'system' }],
];

const FAILURES: readonly (readonly [string, (moment: number) => string])[] = [
  ['service traps', (moment) => `reg,name=pc,bit=28,at=echo:reply,hit=${8 + moment}`],
  ['kernel traps', (moment) => `reg,name=pc,bit=28,at=s1:handleHypercall,hit=${300 + 7 * moment}`],
  ['hart dies', (moment) => `core,hart=1,cycle=${FIRST_CYCLE + moment * STRIDE_CYCLES}`],
];

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const moments = Array.from({ length: laboratory.quick ? 3 : 20 }, (_, moment) => moment);
  const rows: Cell[][] = [];
  for (const [strategy, set] of STRATEGIES) {
    const system = await laboratory.build('quest-v/sandboxes', { set });
    const golden = metricsOf(runWithFaults(system));
    const onTime = ({ sandboxes }: typeof golden): number =>
      OTHERS.reduce((sum, name) => sum + sandboxes[name].jobsOnTime, 0);
    rows.push([strategy, 'none', null, microseconds(golden.services.net.longestGapCycles), null]);
    for (const [failure, fault] of FAILURES) {
      const runs = moments.map((moment) => metricsOf(runWithFaults(system, fault(moment))));
      const served = runs.filter(({ services }) => services.net.answered === golden.services.net.answered);
      const outage =
        served.length === 0 ? null : microseconds(mean(served.map(({ services }) => services.net.longestGapCycles)));
      rows.push([
        strategy,
        failure,
        served.length / runs.length,
        outage,
        Number((onTime(golden) - mean(runs.map(onTime))).toFixed(1)),
      ]);
    }
  }
  return [
    {
      title: 'The echo service when s1 fails',
      columns: [
        'Recovery',
        'Failure',
        { title: 'Serves again', format: 'percent' },
        'Longest gap (µs)',
        'Jobs lost elsewhere',
      ],
      rows,
      notes: [
        `Means of ${moments.length} moments. The client waits 250 µs between requests, and repeats one after 400 µs.`,
      ],
    },
  ];
}

export const OUTAGE: PaperExperiment = {
  name: 'outage',
  title: 'The outage under remote, local and whole-system recovery',
  run,
};
