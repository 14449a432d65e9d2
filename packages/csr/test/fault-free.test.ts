import { runWithFaults } from '@faultline/platform/faults';
import { buildSystem } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import { build, BUSY, metricsOf, PLUGINS } from './harness.js';

const lines = (run) => run.console.split('\n').sort();

test.for(['csr.fdu=software', 'csr.fdu=device', 'csr.htm=true'])(
  'with %s every hart is watched, none is suspected, and the outputs are those of the bare kernel',
  async (option) => {
    const run = runWithFaults(await build('platform/smp', ['csr'], option));
    expect(run).toMatchObject({ outcome: 'masked', exitCode: 0 });
    expect(metricsOf(run)).toMatchObject({ watchedHarts: 4, removals: [], lostLock: null });
    expect(lines(run)).toEqual(lines(runWithFaults(await build('platform/smp', ['none']))));
  },
);

test('a hart that is alone needs no heartbeat', async () => {
  const alone = { ...BUSY, machine: { harts: 1 }, domains: BUSY.domains.slice(0, 1) };
  const run = runWithFaults(await build(alone, ['csr']));
  expect(run.exitCode).toBe(0);
  expect(metricsOf(run).watchedHarts).toBe(0);
});

test('rounds so long that a living hart would look silent are refused', async () => {
  await expect(buildSystem(BUSY, { plugins: PLUGINS, roundCycles: 100_000 })).rejects.toThrow(
    /csr\.periodMicroseconds is 100000 cycles.*at least 200000/,
  );
});
