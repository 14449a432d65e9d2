// Figure 3: one shared object under 1 to 64 harts.
import { runWithFaults } from '@faultline/platform/faults';
import type { Cell, Laboratory, Overrides, Table } from '@faultline/platform/system';

const HARTS = { full: [1, 2, 4, 8, 16, 32, 64], quick: [1, 4, 16] };
const ROUNDS = 100;
/** Harts must run nearly in lockstep, or a lock's holder would sit out whole rounds of the others. */
const ROUND_CYCLES = 4;
const CYCLES_A_TICK = 10;

/** Cycles for each call, on the slowest hart. */
export async function contendedCycles(laboratory: Laboratory, harts: number, sync?: string): Promise<number> {
  const scenario = { machine: { harts }, domains: [{ name: 'app', program: 'gop/contention', args: [harts, ROUNDS] }] };
  const protection: Overrides = sync
    ? { with: ['gop'], set: { 'gop.classes': 'app/Shared:crc', 'gop.sync': sync } }
    : { with: [] };
  const system = await laboratory.build(scenario, { ...protection, roundCycles: ROUND_CYCLES });
  const { console, outcome } = runWithFaults(system);
  const ticks = /^ticks (\d+)$/.exec(system.outputs(console).app[0]?.text ?? '')?.[1];
  if (outcome !== 'masked' || ticks === undefined)
    throw new Error(`the benchmark failed on ${harts} harts:\n${console}`);
  return (Number(ticks) * CYCLES_A_TICK) / ROUNDS;
}

export async function scaling(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const harts of laboratory.quick ? HARTS.quick : HARTS.full) {
    laboratory.progress(`${harts} harts`);
    const cycles: number[] = [];
    for (const sync of [undefined, 'wait-free', 'spinlock'])
      cycles.push(await contendedCycles(laboratory, harts, sync));
    rows.push([harts, ...cycles, cycles[2] / cycles[1]]);
  }
  return [
    {
      title: 'Cycles for each call on an object that all harts share',
      columns: ['Harts', 'unprotected', 'wait-free', 'spinlock', { title: 'spinlock / wait-free', format: 'ratio' }],
      rows,
      notes: ['The paper finds almost an order of magnitude between the two at 64 threads.'],
      chart: { kind: 'line', x: 'Harts', y: ['unprotected', 'wait-free', 'spinlock'], yLabel: 'cycles' },
    },
  ];
}
