import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import {
  CALLS,
  crashAt,
  crashesAt,
  crashesFrom,
  findFault,
  INVOCATIONS,
  metricsOf,
  ONE,
  system,
  THREE,
} from './systems.js';

test('commitMark and log: a call that had taken effect is completed, where a retry would repeat it', async () => {
  const [retrying, ...completing] = [
    await system(CALLS, 'commitMark=false'),
    await system(CALLS),
    await system(CALLS, 'log=true'),
  ];
  // Waiters are woken after a message is put or taken, or a count is raised.
  const faults = crashesAt('WaitQueue.wakeAll', 14, 4);
  expect(findFault(faults, { with: completing[0], without: retrying }).without.outcome).toMatch(/sdc|hang/);
  for (const built of completing) {
    const runs = faults.map((fault) => runWithFaults(built, fault));
    expect(runs.map(({ outcome }) => outcome)).toEqual(faults.map(() => 'recovered'));
    expect(runs.some((run) => metricsOf(run).completedHypercalls > 0)).toBe(true);
  }
});

test('log: an invocation, which replaces the thread’s registers bit by bit, happens once or not at all', async () => {
  const survivors = async (...settings) => {
    const built = await system(INVOCATIONS, ...settings);
    return crashesFrom(built, 'invocationCall', 4, 60, 17)
      .map((fault) => runWithFaults(built, fault))
      .filter(({ detected }) => detected)
      .map(({ survived }) => survived);
  };
  expect(await survivors()).toContain(false);
  expect(new Set(await survivors('log=true'))).toEqual(new Set([true]));
});

test('restartDomains: the privileged VM is created again, and its client goes on', async () => {
  const systems = { with: await system(ONE), without: await system(ONE, 'restartDomains=false') };
  const runs = findFault([crashAt('privvm:BackEnd.advance', 40)], systems);
  expect(runs.without.lost).toContain('appvm');
  expect(runs.with).toMatchObject({ outcome: 'recovered', lost: [] });
  expect(metricsOf(runs.with).restartedDomains).toBe(1);
});

test('restartDomains: the probe waits for a privileged VM that has yet to create another', async () => {
  const run = runWithFaults(await system(THREE), crashAt('privvm:domainEntry'));
  expect(run).toMatchObject({ outcome: 'recovered', lost: [] });
  expect(run.console).toContain('[appvm2 1]');
});

test('restartDomains: a driver that fails in every life is given up', async () => {
  const run = runWithFaults(await system(ONE), crashesAt('privvm:domainEntry', 8));
  expect(metricsOf(run).restartedDomains).toBe(4);
  expect(run.lost).toContain('privvm');
});

test.each([
  [['log=true', 'hypercallRetry=false'], /needs rehype.hypercallRetry/],
  [['watchdogMicroseconds=100'], /10000 cycles on this machine, and must be at least 20000/],
])('the settings %j are refused', async (settings, message) => {
  await expect(system(ONE, ...settings)).rejects.toThrow(message);
});
