import { join } from 'node:path';
import { buildSystem } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import { firmware, fixture } from './systems.js';
import { Injector, runCampaign } from '@faultline/platform/faults';

const pair = (roundCycles, seed) => fixture('pair', { harts: 2, roundCycles, seed });
const checked = () =>
  fixture(
    'checked',
    {},
    { end: { symbol: 'done' }, result: { memory: [{ address: 'result' }] }, detected: 'mismatch' },
  );
const disk = () =>
  buildSystem({
    devices: [{ name: 'disk', type: 'block', size: 512 }],
    firmware: { file: join(import.meta.dirname, 'fixtures/dma.elf') },
  });

test.each([
  ['tiny, registers', () => firmware('tiny'), { faults: 'reg', window: '150..156' }],
  ['tiny, memory', () => firmware('tiny'), { faults: 'mem', where: 'seed' }],
  ['instructions', () => fixture('unpadded'), { faults: 'code', where: 'report' }],
  ['two harts, registers', () => pair(5, 1), { faults: 'reg', window: '8..14' }],
  ['two harts, memory', () => pair(5, 1), { faults: 'mem' }],
  ['two harts in the shortest rounds', () => pair(1, 2), { faults: 'mem' }],
  ['two harts in long rounds', () => pair(24, 3), { faults: 'mem' }],
  ['two harts, bursts', () => pair(5, 4), { faults: 'burst:width=12' }],
  ['page-table entries', () => fixture('paged'), { faults: 'mem', where: 'entries,letter' }],
  ['registers in supervisor mode', () => fixture('paged'), { faults: 'reg', where: 'kernel' }],
  ['data that only a device reads', disk, { faults: 'mem', where: 'payload', window: '..400' }],
  ['a result that only the judge reads', checked, { faults: 'mem' }],
])('exhaustive counts are the same with and without pruning: %s', async (_, build, settings) => {
  const system = await build();
  const [pruned, whole] = [true, false].map((prune) => runCampaign(system, { ...settings, exhaustive: true, prune }));
  expect(pruned.outcomes).toEqual(whole.outcomes);
  expect(pruned.vulnerable.data).toEqual(whole.vulnerable.data);
  expect(pruned.vulnerable.registers).toEqual(whole.vulnerable.registers);
  expect([pruned.samples, whole.experiments]).toEqual([whole.faultSpace, whole.faultSpace]);
  expect(pruned.experiments).toBeLessThan(whole.experiments);
  expect(pruned.failures.value).toBeGreaterThan(0);
});

test.each(['reg', 'mem', 'code', 'burst', 'reg,mem,core'])('pruning changes no sampled %s row', async (faults) => {
  const system = await pair(5, 1);
  const [pruned, whole] = [true, false].map((prune) => {
    const rows = [];
    const onExperiment = (row) => rows.push({ ...row, executed: undefined, site: undefined });
    return { rows, ...runCampaign(system, { faults, samples: 300, prune, onExperiment }) };
  });
  expect(pruned.rows).toEqual(whole.rows);
  expect(pruned.experiments).toBeLessThan(whole.experiments);
});

test.each([
  ['two harts', () => pair(5, 1), { faults: 'reg,mem,code,burst,core' }],
  ['a place and a window', () => firmware('tiny'), { faults: 'reg,mem', where: 'insert,table', window: '100..400' }],
  ['a result that only the judge reads', checked, { faults: 'mem' }],
  ['a kernel', () => buildSystem('platform/smp'), { faults: 'reg,mem', where: 'kernel', window: '800_000..' }],
])(
  'a campaign of 10⁸ samples is planned in one pass, and prunes what a small one does: %s',
  async (_, build, settings) => {
    const injector = new Injector(await build());
    const [small, large] = [320, 100_000_000].map((samples) => {
      const plan = injector.plan({ ...settings, samples });
      const rows = [];
      for (let batch = 0; rows.length < 320; batch++) rows.push(...injector.runBatch(plan, batch));
      return { form: Object.keys(plan.source.live), rows: rows.slice(0, 320) };
    });
    expect([small.form, large.form]).toEqual([['marks'], ['points']]);
    expect(large.rows).toEqual(small.rows);
    expect(new Set(large.rows.map(({ executed }) => executed))).toEqual(new Set([true, false]));
  },
);

test('padding improves the percentage and leaves the absolute count', async () => {
  const systems = await Promise.all([fixture('unpadded'), fixture('padded')]);
  const [plain, padded] = systems.map((system) => runCampaign(system, { faults: 'mem', exhaustive: true }));
  // Eight bits are printed, and they wait in memory for 11 cycles.
  expect([plain.failures.value, padded.failures.value]).toEqual([88, 88]);
  expect(padded.survivalRate.value).toBeGreaterThan(plain.survivalRate.value + 0.05);
});
