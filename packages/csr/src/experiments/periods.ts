// The paper's table 1: how long a recovery takes.

import type { CampaignLaboratory, Experiment } from '@faultline/platform/faults';
import type { Cell, Table } from '@faultline/platform/system';
import { killCores, metricsOf, microseconds, samplesOf } from './runs.js';
import { crowd } from './workloads.js';

/** The paper's figures are those within one chip, in microseconds. */
const LOADS = [
  { name: 'busy', where: 'user', args: [6, 0], count: 8, paper: [900, 1800, 1500] },
  { name: 'idle', where: 'idle', args: [2, 10_000], count: 2, paper: [1100, 1800, 1000] },
];

/** A mean needs fewer runs than a rate. */
const SAMPLE_DIVISOR = 10;

/** Cycles of the detection, T_q and the two parts of T_e; or nothing, if the run ended before the recovery did. */
function periodsOf(run: Experiment): number[][] {
  return metricsOf(run).removals.flatMap(({ reportedCycle, queueCycles, taskletCycles, workCycles }) =>
    run.site && queueCycles !== null && taskletCycles !== null && workCycles !== null
      ? [[reportedCycle - run.site.cycle, queueCycles, taskletCycles, workCycles]]
      : [],
  );
}

export async function recoveryPeriods(laboratory: CampaignLaboratory): Promise<Table[]> {
  const titles = ['detection', 'T_q', 'T_e, tasklets', 'T_e, work queue'];
  const rows: Cell[][] = [];
  for (const { name, where, args, count, paper } of LOADS) {
    for (const fdu of ['software', 'device']) {
      laboratory.progress(`${name}, fdu=${fdu}`);
      const scenario = crowd({ program: 'kmeans', harts: 4, count, args });
      const system = await laboratory.build(scenario, { set: { 'csr.fdu': fdu } });
      const samples = Math.ceil(samplesOf(laboratory) / SAMPLE_DIVISOR);
      const runs = (await killCores(laboratory, system, { where, samples }, periodsOf)).flat();
      const means = titles.map((_, column) => runs.reduce((sum, run) => sum + run[column], 0) / runs.length);
      rows.push([name, fdu, ...means.map((cycles) => Number(microseconds(system, cycles).toFixed(1))), ...paper]);
    }
  }
  return [
    {
      title: 'Mean recovery periods, in microseconds',
      columns: [
        'system',
        'FDU',
        ...titles,
        ...['T_q', 'tasklets', 'work queue'].map((title) => ({ title: `Linux ${title}`, paper: true })),
      ],
      rows,
      notes: ['The machine has no caches and no distance between sockets, so there is no row for another chip.'],
    },
  ];
}
