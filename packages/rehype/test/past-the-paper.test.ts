import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { crashAt, crashesAt, findFault, metricsOf, ONE, system, THREE } from './systems.js';

test('log: a call that had taken effect is completed, where a retry would repeat it', async () => {
  const systems = { with: await system(THREE, 'log=true'), without: await system(THREE, 'checks=false') };
  // Waiters are woken after a message is put, a count is raised or a mutex is passed on.
  const runs = findFault(crashesAt('WaitQueue.wakeAll', 80, 20), systems);
  expect(runs.without.outcome).toBe('sdc');
  // The checks cannot tell either, but they know that they cannot.
  expect(runWithFaults(await system(THREE), runs.without.injections[0].fault)).toMatchObject({
    outcome: 'degraded',
    lost: ['appvm1'],
  });
  const logged = crashesAt('WaitQueue.wakeAll', 30, 20).map((fault) => runWithFaults(systems.with, fault));
  expect([runs.with, ...logged].map(({ outcome }) => outcome)).toEqual(Array(31).fill('recovered'));
  expect(logged.some((run) => metricsOf(run).completedHypercalls > 0)).toBe(true);
});

test('checks: a damaged entry of the domain table costs that domain, and not the system', async () => {
  const systems = { with: await system(THREE), without: await system(THREE, 'checks=false') };
  const faults = Array.from(
    { length: 12 },
    (_, word) => `mem,addr=domains+${word * 4},bit=28,at=handleHypercall,hit=200`,
  );
  const fault = faults.find((it) =>
    runWithFaults(systems.with, [it, crashAt('handleHypercall', 201)]).lost.includes('appvm1'),
  );
  const [checked, unchecked] = Object.values(systems).map((it) =>
    runWithFaults(it, [fault, crashAt('handleHypercall', 201)]),
  );
  expect(checked).toMatchObject({ outcome: 'degraded', survived: true, lost: ['appvm1'] });
  expect(checked.events).toContainEqual(expect.objectContaining({ kind: 'domain-lost', plugin: 'rehype' }));
  expect(unchecked.survived).toBe(false);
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
