import { runCampaign, runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { Step } from '../guest/protocol.js';
import { BURDENED_HART, Sighting } from './fixtures/guest/protocol.js';
import { build, BUSY, EARLY_CYCLE, eventsOf, findRun, killInUserMode, metricsOf, sightings } from './harness.js';

const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);

test('the steps run in the paper’s order, and only the running domain is lost', async () => {
  const system = await build(BUSY, ['csr', 'witness']);
  const run = killInUserMode(system, 1);
  expect(eventsOf(run, 'step').map(({ name }) => name)).toEqual([
    ...['reported', 'acknowledged', 'mark-faulty', 'reset-interrupts', 'migrate-tasklets', 'queue-work'],
    ...['close-task', 'migrate-work', 'update-services', 'migrate-threads'],
  ]);
  expect(eventsOf(run, 'detected')).toMatchObject([{ scope: 'hart', cause: 'hart-dead', detail: 1 }]);
  expect(run).toMatchObject({ survived: true, lost: [system.domainAt(run.injections[0].pc, 1).name] });
  expect(killInUserMode(await build(BUSY, ['witness']), 1).outcome).toBe('hang');
});

test.for([
  ['csr/compute', 'user'],
  ['csr/compute', 'idle'],
  ['csr/threads', 'user'],
  ['csr/threads', 'idle'],
])('%s survives every fault in %s mode, and the bare kernel none', async ([target, where]) => {
  const faults = { faults: 'core', where, samples: 8 };
  const { survived, outcomes } = runCampaign(await build(target, ['csr']), faults);
  expect(survived).toBe(faults.samples);
  expect(where === 'idle' ? outcomes.recovered : outcomes.degraded).toBe(faults.samples);
  expect(runCampaign(await build(target, ['none']), faults).survived).toBe(0);
});

test('tasklets, bound work, timers, calls and grace periods that wait for the dead hart are each seen to once', async () => {
  const waiting = range(Sighting.Tasklet, Sighting.GracePeriod + 1);
  const shortlyBefore = 260_000;
  const run = killInUserMode(await build(BUSY, ['csr', 'witness']), BURDENED_HART, shortlyBefore);
  expect(waiting.map((sighting) => sightings(run, sighting).length)).toEqual(waiting.map(() => 1));
  expect(sightings(run, Sighting.AnycastRun)).toMatchObject([{ hart: BURDENED_HART + 1 }]);
  expect(sightings(run, Sighting.HartRemoved)).toMatchObject([{ detail: BURDENED_HART }]);

  const bare = killInUserMode(await build(BUSY, ['witness']), BURDENED_HART, shortlyBefore);
  expect(waiting.flatMap((sighting) => sightings(bare, sighting))).toEqual([]);
});

test('an interrupt that the dead hart had claimed comes again, on a living hart', async () => {
  const faults = range(20, 12).map((hit) => `core,at=afterClaim,hit=${hit}`);
  const run = findRun(await build('csr/io', ['csr', 'witness']), faults, ({ lost }) => !lost.includes('driver'));
  const [{ hart, cycle, fault }] = run.injections;
  const later = sightings(run, Sighting.Interrupt).filter((sighting) => sighting.cycle > cycle);
  expect(later.length).toBeGreaterThan(10);
  expect(later.map((sighting) => sighting.hart)).not.toContain(hart);
  expect(run.survived).toBe(true);
  expect(runWithFaults(await build('csr/io', ['witness']), fault).outcome).toBe('hang');
});

test('the clients of a lost driver domain give up, and the system goes on', async () => {
  const system = await build('csr/io', ['csr', 'witness']);
  const runs = [];
  runCampaign(system, { faults: 'core', where: 'driver', samples: 3, onExperiment: (run) => runs.push(run) });
  for (const run of runs) expect(run).toMatchObject({ exitCode: 0, lost: expect.arrayContaining(['driver']) });
});

test('of four virtual machines, only the one on the dead core is lost', async () => {
  const run = killInUserMode(await build('csr/vms', ['csr']), 13, EARLY_CYCLE);
  expect(run).toMatchObject({ survived: true, lost: ['vm3'] });
  expect(metricsOf(run).removals).toMatchObject([{ hart: 13, designated: 0 }]);
  expect(killInUserMode(await build('csr/vms', ['none']), 13).outcome).toBe('hang');
});

test('a domain whose last reference died with a hart is collected', async () => {
  const fault = 'core,at=afterThreadLeft,hit=1';
  const run = runWithFaults(await build(BUSY, ['csr', 'witness']), fault);
  expect(eventsOf(run, 'step').filter(({ code }) => code === Step.Collected)).toHaveLength(1);
  expect(run.survived).toBe(true);
  expect(runWithFaults(await build(BUSY, ['witness']), fault).outcome).toBe('hang');
});

test('a domain that a hart was freeing when it died is freed by another', async () => {
  const run = runWithFaults(await build(BUSY, ['csr', 'witness']), 'core,at=invalidateTable,hit=1');
  expect(eventsOf(run, 'recovered')).toHaveLength(1);
  expect(run.survived).toBe(true);
});
