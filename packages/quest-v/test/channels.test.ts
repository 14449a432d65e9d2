import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { measureThroughput, stream } from '../src/experiments/throughput.js';
import { metricsOf } from '../src/metrics.js';
import { build, detectionsOf, laboratory, linesOf } from './helpers.js';

const FNV_PRIME = 0x0100_0193;
const hex = (value) => (value >>> 0).toString(16).padStart(8, '0');

test.each([false, true])('every message arrives, in order (signalled: %s)', async (isSignalled) => {
  let digest = 0;
  for (let number = 1; number <= 30; number++) digest = Math.imul(digest ^ number, FNV_PRIME);
  expect(linesOf(runWithFaults(await build(stream(400, isSignalled, 30))), 'receiver')).toEqual([
    `received ${hex(digest)}`,
  ]);
});

test("throughput follows the sender's budget", async () => {
  const ratio = (await measureThroughput(laboratory, 800, false)) / (await measureThroughput(laboratory, 200, false));
  expect(ratio).toBeGreaterThan(3);
  expect(ratio).toBeLessThan(5);
});

test('noise and a flood of signals harm neither the receiver nor its neighbour', async () => {
  const small = { vcpu: { budget: 150, period: 1000 }, restart: 'never' };
  const domains = [
    domain('babbler', './fixtures/babbler.ts'),
    domain('receiver', 'quest-v/stream', small, { instance: 's1', args: [1, 4, 1, 1] }),
    task('neighbour', 6, 8, small, { instance: 's1' }),
  ];
  const settings = { 'quest-v': { channels: [{ between: ['babbler', 'receiver'] }] } };
  const run = runWithFaults(await build(sandboxes(2, domains, { settings }), { set: { 'quest-v.background': false } }));
  expect(linesOf(run, 'receiver')).toEqual([`received ${hex(Math.imul(7, FNV_PRIME))}`]);
  expect(metricsOf(run).sandboxes.s1.corruptMessages).toBeGreaterThan(10);
  expect(metricsOf(run).sandboxes.s1.jobsOnTime).toBe(6);
  expect(detectionsOf(run)).toEqual([]);
});
