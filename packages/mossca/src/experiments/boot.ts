import { runWithFaults } from '@faultline/platform/faults';
import type { Cell, Laboratory, PaperExperiment, System, Table } from '@faultline/platform/system';
import { toMicroseconds } from '../commands.js';
import { planOfSystem } from '../flows.js';
import { metricsOf } from '../metrics.js';
import { CRITICALITIES } from '../settings.js';

const SHARES = [5, 10, 20, 40];

/** For each level, when the last of its partitions that is loaded at boot has started. */
export function bootCycles(system: System): (number | undefined)[] {
  const { members } = metricsOf(runWithFaults(system));
  const booted = planOfSystem(system).members.filter(
    ({ partition, settings }) => partition !== undefined && !settings.loadAt,
  );
  return CRITICALITIES.map((_, level) => {
    const cycles = booted
      .filter(({ criticality }) => criticality === level + 1)
      .map(({ name }) => members[name].bootCycle ?? Infinity);
    return cycles.length > 0 ? Math.max(...cycles) : undefined;
  });
}

async function bootTable(laboratory: Laboratory, target: string): Promise<Table> {
  laboratory.progress(`booting ${target}`);
  const systems = [await laboratory.build(target), await laboratory.build(target, { set: ['mossca.staggered=false'] })];
  const columns = systems.map((system) =>
    bootCycles(system).map((cycles) => (cycles === undefined ? null : toMicroseconds(system, cycles))),
  );
  const y = ['Staggered (µs)', 'In declared order (µs)'];
  return {
    title: `Time from power-on until all partitions of a level run, in ${target}`,
    columns: ['Level', ...y],
    rows: CRITICALITIES.map((level, index): Cell[] => [level, ...columns.map((times) => times[index])]),
    chart: { kind: 'bar', x: 'Level', y, yLabel: 'µs' },
  };
}

/** `weather` is loaded while the others are at work. */
async function reconfigurationTable(laboratory: Laboratory): Promise<Table> {
  const rows: Cell[][] = [];
  for (const percent of laboratory.quick ? [10, 20] : SHARES) {
    const system = await laboratory.build('mossca/avionics', { set: [`mossca.reconfigurationPercent=${percent}`] });
    const { members, periodSlots } = planOfSystem(system);
    const node = members.find(({ name }) => name === 'weather')?.places[0].node.instance;
    const run = runWithFaults(system);
    const began = run.events.find(({ name, detail }) => name === 'load' && detail === node?.index)?.cycle ?? NaN;
    rows.push([
      percent / 100,
      periodSlots,
      toMicroseconds(system, Number(metricsOf(run).members.weather.bootCycle) - began),
    ]);
  }
  const columns = [{ title: 'Reserved share', format: 'percent' } as const, 'Slots in the table', 'Until it runs (µs)'];
  return { title: 'Loading a partition at run time, in mossca/avionics', columns, rows };
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const tables = [await bootTable(laboratory, 'mossca/avionics')];
  if (!laboratory.quick) tables.push(await bootTable(laboratory, 'mossca/large'));
  return [...tables, await reconfigurationTable(laboratory)];
}

export const BOOT: PaperExperiment = { name: 'boot', title: 'Staggered boot, and reconfiguration', run };
