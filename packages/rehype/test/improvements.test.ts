// Each of the paper's seven improvements has a fault that is fatal with only that one off.

import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { CALLS, causesOf, crashesAt, findFault, metricsOf, ONE, stepsOf, system, THREE } from './systems.js';

async function pair(scenario, option) {
  return { with: await system(scenario), without: await system(scenario, `${option}=false`) };
}

test('nmiIpi: a hart that spins on the failed hart’s lock takes no ordinary IPI', async () => {
  const runs = findFault(crashesAt('WaitQueue.wakeAll', 60, 20), await pair(ONE, 'nmiIpi'));
  expect(stepsOf(runs.without)).not.toContain('stopped');
  expect(runs.with.outcome).toBe('recovered');
  expect(stepsOf(runs.with)).toContain('interrupted');
});

test('ackInterrupts: a source that was claimed and not passed on stays blocked', async () => {
  const runs = findFault(crashesAt('EventPorts.raise', 40, 10), await pair(THREE, 'ackInterrupts'));
  expect(metricsOf(runs.without).recoveries).toHaveLength(1);
  expect(runs.without.outcome).toBe('hang');
  expect(runs.without.console).not.toContain('[appvm0');
  expect(runs.with.outcome).toBe('recovered');
});

test('hypercallRetry: a call that was cut short returns its own argument', async () => {
  const runs = findFault(crashesAt('routeHypercall', 40), await pair(ONE, 'hypercallRetry'));
  expect(metricsOf(runs.without).recoveries).not.toEqual([]);
  expect(runs.with.outcome).toBe('recovered');
  expect(metricsOf(runs.with).retriedHypercalls).toBeGreaterThan(0);
});

test('fixStackPointer: a handler on the broken stack faults again', async () => {
  const runs = findFault(['reg,name=sp,bit=28,at=handleHypercall,hit=50'], await pair(ONE, 'fixStackPointer'));
  expect(runs.without.events.at(-1)).toMatchObject({ kind: 'halted', cause: 'double-fault' });
  expect(runs.with.outcome).toBe('recovered');
});

test('nmiAck: a hart that has found its own hang is deaf to the boot hart’s NMI', async () => {
  // The console's lock now seems to be held, and only the application's hart wants it.
  const runs = findFault(['mem,addr=kernelConsole,bit=6,at=handleHypercall,hit=50'], await pair(ONE, 'nmiAck'));
  expect(stepsOf(runs.without)).toContain('retired');
  expect(runs.with.outcome).toBe('recovered');
  expect(runs.with.events.find(({ kind }) => kind === 'detected')).toMatchObject({
    cause: 'hang',
    hart: 1,
    plugin: 'rehype',
  });
});

test('reinitLocks: a lock on the heap is still held after the reboot', async () => {
  const runs = findFault(crashesAt('WaitQueue.wakeAll', 10, 50), await pair(ONE, 'reinitLocks'));
  expect(causesOf(runs.without).slice(1)).toEqual(expect.arrayContaining([expect.stringMatching(/hang|panic/)]));
  expect(runs.with.outcome).toBe('recovered');
  expect(causesOf(runs.with)).toEqual(['kernel-trap']);
});

test('resetPageCounter: a retried call waits for a validation that nobody is doing', async () => {
  const runs = findFault(crashesAt('retainMapping', 8, 50), await pair(CALLS, 'resetPageCounter'));
  expect(causesOf(runs.without).slice(0, 2)).toEqual(['kernel-trap', 'hang']);
  expect(runs.with.outcome).toBe('recovered');
  expect(causesOf(runs.with)).toEqual(['kernel-trap']);
  // The paper's own repair, with no recount, ends the wait too.
  expect(runWithFaults(await system(CALLS, 'checks=false'), runs.with.injections[0].fault).survived).toBe(true);
});
