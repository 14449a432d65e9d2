import { buildSystem } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import csr from '../src/index.js';

test('every hart is watched, and none is suspected', async () => {
  const system = await buildSystem('platform/smp', { with: ['csr'], plugins: [csr] });
  const machine = system.createMachine();
  system.run(machine);
  expect(machine.exitCode).toBe(0);
  expect(system.metrics(system.observe(machine)).csr).toMatchObject({ watchedHarts: 4, removals: [] });
});
