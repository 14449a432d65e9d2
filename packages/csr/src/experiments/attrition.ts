// Harts die one after another, until one is left to finish the work and pass the probe.

import type { CampaignLaboratory } from '@faultline/platform/faults';
import { type Cell, integerColumn, type Table } from '@faultline/platform/system';
import { isExactlyOnce } from './cascades.js';
import { killCores } from './runs.js';
import { crowd } from './workloads.js';

/** Longer than detection and removal together, so that each death finds a system that has recovered. */
const GAP_CYCLES = 450_000;
const FIRST_CYCLE = 1_000_000;
const REST_MICROSECONDS = 10_000;
/** More than the harts, so that some are left when each death has taken one. */
const SPARE_PROGRAMS = 4;

/** Each hart in turn is the last, and the others die in rising or in falling order from it. */
function orders(harts: number): number[][] {
  const rising = (last: number): number[] => Array.from({ length: harts - 1 }, (_, i) => (last + 1 + i) % harts);
  return Array.from({ length: harts }, (_, last) => [rising(last), rising(last).reverse()]).flat();
}

export async function attrition(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const [harts, stride] of [
    [4, 1],
    [32, laboratory.quick ? 64 : 9],
  ]) {
    const args = [3 + Math.ceil(harts / 2), REST_MICROSECONDS];
    const scenario = crowd({ program: 'kmeans', harts, count: harts + SPARE_PROGRAMS, args, mayLose: harts - 1 });
    const faultList = orders(harts)
      .filter((_, index) => index % stride === 0)
      .map((order) => order.map((hart, i) => `core,hart=${hart},cycle=${FIRST_CYCLE + i * GAP_CYCLES}`).join('; '));
    for (const fdu of ['software', 'device']) {
      laboratory.progress(`${harts} harts, fdu=${fdu}`);
      const system = await laboratory.build(scenario, { set: { 'csr.fdu': fdu, 'csr.htm': true } });
      const runs = await killCores(laboratory, system, { faultList }, (run) => [
        run.survived,
        isExactlyOnce(run, harts - 1),
      ]);
      rows.push([harts, fdu, runs.length, ...[0, 1].map((column) => runs.filter((run) => run[column]).length)]);
    }
  }
  const counts = ['orders', 'survived', 'each step exactly once'];
  return [
    {
      title: 'All harts but one die, with HTM',
      columns: ['harts', 'FDU', ...counts.map(integerColumn)],
      rows,
    },
  ];
}
