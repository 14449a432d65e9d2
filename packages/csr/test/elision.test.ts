import { runCampaign, runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { Sighting } from './fixtures/guest/protocol.js';
import { build, BUSY, eventsOf, metricsOf, sightings } from './harness.js';

const IN_CRITICAL_SECTION = 'core,at=insideRunQueueLock,hit=20';

test('a hart that dies in a critical section holds the lock, which is passed up the ladder', async () => {
  const run = runWithFaults(await build(BUSY, ['csr', 'witness']), IN_CRITICAL_SECTION);
  expect(metricsOf(run).lostLock).toBe('scheduler');
  expect(eventsOf(run, 'escalated').at(-1)).toMatchObject({ cause: 'lock-lost' });
  expect(sightings(run, Sighting.KernelRung)).not.toEqual([]);
  expect(run).toMatchObject({ outcome: 'stopped', survived: false });
});

test('with elision the same fault leaves nothing behind', async () => {
  const run = runWithFaults(await build(BUSY, ['csr', 'witness'], 'csr.htm=true'), IN_CRITICAL_SECTION);
  expect(metricsOf(run)).toMatchObject({ lostLock: null, removals: [{ hart: run.injections[0].hart }] });
  expect(run.survived).toBe(true);
});

test('elision saves most of the kernel faults that are fatal without it', async () => {
  const faults = { faults: 'core', where: 'kernel', samples: 30 };
  const locking = runCampaign(await build('csr/threads', ['csr']), faults);
  const eliding = runCampaign(await build('csr/threads', ['csr'], 'csr.htm=true'), faults);
  expect(locking.outcomes.stopped).toBeGreaterThan(3);
  expect(eliding.survived).toBeGreaterThanOrEqual(faults.samples - 1);
});

test('a section takes the lock when its retries are used up, and is right either way', async () => {
  const counting = ['csr.htm=true', 'csr.statistics=true'];
  const patient = runWithFaults(await build('csr/threads', ['csr'], ...counting));
  const impatient = runWithFaults(
    await build('csr/threads', ['csr'], ...counting, 'csr.retries=0', 'csr.timerRetries=0'),
  );
  const lines = (run) => run.console.split('\n').sort();
  expect(lines(impatient)).toEqual(lines(patient));

  const { commits, aborts, fallbacks } = metricsOf(patient).transactions;
  expect(aborts).toBeGreaterThan(fallbacks);
  expect(fallbacks / commits).toBeLessThan(0.01);
  const without = metricsOf(impatient).transactions;
  expect(without.fallbacks).toBe(without.aborts);
  expect(without.fallbacks).toBeGreaterThan(fallbacks);
});
