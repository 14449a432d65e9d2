// What the protection costs: the pause of a recovery, memory, and instructions when nothing fails.

import { type CampaignLaboratory, overheadOf, runLengths, runWithFaults } from '@faultline/platform/faults';
import { type Cell, integerColumn, percentColumn, type System, type Table } from '@faultline/platform/system';
import type { RecoveryMetrics, RehypeMetrics } from '../metrics.js';
import { build, ONE_APP_VM, PAPER, type Settings, THREE_APP_VMS } from './runs.js';

const SCENARIOS = [ONE_APP_VM, THREE_APP_VMS, 'platform/smp'];

const CONFIGURATIONS: readonly (readonly [string, Settings])[] = [
  ['default', {}],
  ['log', { log: true }],
  ['microreset', { mode: 'microreset' }],
];

const WITHOUT_CHECKS: readonly (readonly [string, Settings])[] = [
  ['no checks', PAPER],
  ['microreset, no checks', { ...PAPER, mode: 'microreset' }],
];

const PHASES = ['stopCycles', 'restartCycles', 'reintegrateCycles', 'cycles'] as const;
const HYPERCALLS_BETWEEN_FAILURES = 20;

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function timeRecoveries(system: System, count: number): Cell[] {
  const recoveries = Array.from({ length: count }, (_, index): readonly RecoveryMetrics[] => {
    const fault = `reg,name=pc,bit=28,at=handleHypercall,hit=${(index + 1) * HYPERCALLS_BETWEEN_FAILURES}`;
    return (runWithFaults(system, fault).metrics.rehype as RehypeMetrics).recoveries;
  }).flat();
  const cycles = PHASES.map((phase) => mean(recoveries.map((recovery) => recovery[phase])));
  return [...cycles, (cycles[PHASES.indexOf('cycles')] * 1e6) / system.scenario.machine.clockHz];
}

function memoryOf(system: System, bare: System): Cell[] {
  const bytesOf = (suffix: string): number =>
    system.regions.reduce((sum, { name, start, end }) => sum + (name.endsWith(suffix) ? end - start : 0), 0);
  const added = system.staticBytes - bare.staticBytes;
  return [bytesOf(':pristine'), added - bytesOf(':pristine'), added];
}

export async function costs(laboratory: CampaignLaboratory): Promise<Table[]> {
  const [times, memory, overhead]: Cell[][][] = [[], [], []];
  const seeds = laboratory.quick ? 8 : 128;
  for (const scenario of SCENARIOS) {
    const bare = await build(laboratory, scenario, null);
    const baseline = runLengths(bare, seeds);
    for (const [name, settings] of CONFIGURATIONS) {
      laboratory.progress(`${scenario}: ${name}`);
      const system = await build(laboratory, scenario, settings);
      const { instructions, cycles } = overheadOf(baseline, runLengths(system, seeds));
      overhead.push([scenario, name, instructions, cycles]);
      if (scenario === THREE_APP_VMS) memory.push([name, ...memoryOf(system, bare)]);
    }
  }
  for (const [name, settings] of [...CONFIGURATIONS, ...WITHOUT_CHECKS]) {
    times.push([name, ...timeRecoveries(await build(laboratory, THREE_APP_VMS, settings), laboratory.quick ? 4 : 40)]);
  }
  return [
    {
      title: 'Recovery time on 3AppVM, in cycles',
      columns: ['configuration', ...['stop', 'restart', 'reintegrate', 'total', 'microseconds'].map(integerColumn)],
      rows: times,
      notes: [
        'NiLiHype takes a thirtieth of ReHype’s time. Most of that is setting up hardware, which this kernel’s boot hardly does.',
      ],
    },
    {
      title: 'Memory on 3AppVM, in bytes more than the bare kernel',
      columns: ['configuration', ...['pristine copy', 'code and data', 'total'].map(integerColumn)],
      rows: memory,
      notes: ['The paper needs 2.1 MB, for a pristine copy of Xen and a copy of its static data.'],
    },
    {
      title: `Fault-free overhead, over ${seeds} seeds`,
      columns: ['scenario', 'configuration', percentColumn('instructions'), percentColumn('cycles')],
      rows: overhead,
      notes: ['The paper’s only work in normal running is to track locks, which it calls negligible.'],
    },
  ];
}
