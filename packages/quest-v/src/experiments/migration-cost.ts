import { runWithFaults } from '@faultline/platform/faults';
import type { Cell, DomainDefinition, Laboratory, PaperExperiment, Table } from '@faultline/platform/system';
import { metricsOf } from '../metrics.js';
import type { DomainSettings } from '../settings.js';
import { domain, microseconds, sandboxes, task } from './scenarios.js';

const JOBS = 40;
const SMALL_VCPU = { budget: 150, period: 1000 };

/** A `traveller` in `s0`, with a berth in each of the other sandboxes. */
export function travellers(
  name: string,
  slot: number,
  args: readonly number[],
  settings: DomainSettings,
  others: readonly string[],
): DomainDefinition[] {
  const common = { args, slot, privileged: true };
  return [
    domain(name, 'quest-v/traveller', settings, common),
    ...others.map((instance) =>
      domain(
        `${name}-${instance}`,
        'quest-v/traveller',
        { berthOf: name },
        { ...common, instance, start: false, output: name },
      ),
    ),
  ];
}

async function measure(
  laboratory: Laboratory,
  pages: number,
  migration: string,
  background: boolean,
): Promise<{ bytes: number; time: number; late: number }> {
  const tasks = ['s0', 's1'].map((instance) => task(`task-${instance}`, JOBS, 8, { vcpu: SMALL_VCPU }, { instance }));
  const scenario = sandboxes(2, [
    ...tasks,
    ...travellers('traveller', 8, [4, 2, pages, 300], { vcpu: SMALL_VCPU }, ['s1']),
  ]);
  const system = await laboratory.build(scenario, {
    roundCycles: 200,
    set: { 'quest-v.migration': migration, 'quest-v.background': background },
  });
  const {
    migrations,
    sandboxes: { s0, s1 },
  } = metricsOf(runWithFaults(system));
  return {
    bytes: migrations[0].bytes,
    time: microseconds(migrations[0].downtimeCycles),
    late: s0.jobsLate + s1.jobsLate,
  };
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const pages of laboratory.quick ? [6] : [0, 6, 14, 30]) {
    const results = [];
    for (const background of [true, false]) {
      for (const migration of ['direct', 'channel'])
        results.push(await measure(laboratory, pages, migration, background));
    }
    rows.push([
      results[0].bytes / 1024,
      ...results.map(({ time }) => time),
      results.reduce((sum, { late }) => sum + late, 0),
    ]);
  }
  const ways = ['Direct', 'Channel', 'Direct, budget only', 'Channel, budget only'];
  return [
    {
      title: 'Microseconds for which a migrating VCPU cannot run',
      columns: ['KiB', ...ways, 'Deadlines missed'],
      rows,
      notes: ['The migration threads have 200 µs in each millisecond. But for "budget only", they also use idle time.'],
      chart: { kind: 'line', x: 'KiB', y: ways, yLabel: 'µs' },
    },
  ];
}

export const MIGRATION_COST: PaperExperiment = { name: 'migration', title: 'The cost of the two ways to migrate', run };
