import { runCampaign, runWithFaults } from '@faultline/platform/faults';
import { buildSystem } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import {
  CALLS,
  crashAt,
  crashesAt,
  crashesFrom,
  findFault,
  metricsOf,
  ONE,
  SLEEPER,
  system,
  THREE,
} from './systems.js';

const SMP = 'platform/smp';
const MICRORESET = 'mode=microreset';

test.each([ONE, THREE, SMP])('%s runs with every hart watched and no alarm', async (scenario) => {
  const built = await system(scenario);
  const run = runWithFaults(built);
  expect(run).toMatchObject({ outcome: 'masked', exitCode: 0, lost: [] });
  expect(metricsOf(run)).toMatchObject({ watchedHarts: built.scenario.instances[0].harts, recoveries: [] });
});

describe.each([[[]], [[MICRORESET]]])('with the settings %j', (settings) => {
  test('a crash that ends the bare kernel is survived, and the third VM is created afterwards', async () => {
    const systems = { with: await system(THREE, ...settings), without: await system(THREE, 'none') };
    const runs = findFault([crashAt('handleHypercall', 200)], systems);
    expect(runs.without.outcome).toBe('crash');
    expect(runs.with.outcome).toBe('recovered');
    const creation = runs.with.events.find(({ kind, domain }) => kind === 'domain-created' && domain === 'appvm2');
    expect(creation.cycle).toBeGreaterThan(metricsOf(runs.with).recoveries[0].cycle);
  });

  test('twenty failures in a row are survived, and what each left half made is freed', async () => {
    const built = await system(CALLS, ...settings);
    // Each round makes three objects, and the retry one more. The first is on the heap, and not yet in its table.
    const run = runWithFaults(built, crashesAt('SyncTable.add', 20, 1, 4));
    expect(run.outcome).toBe('recovered');
    const figures = metricsOf(run).recoveries.map(({ heapBytes, usedFrames }) => `${heapBytes} ${usedFrames}`);
    expect(figures).toEqual(Array(20).fill(figures[0]));
  });

  test('a failure during the recovery is retried', async () => {
    const run = runWithFaults(await system(THREE, ...settings), [
      crashAt('handleHypercall', 200),
      crashAt('adoptSpace', 2),
    ]);
    expect(run.outcome).toBe('recovered');
    expect(metricsOf(run).relapses).toBe(1);
  });

  test('a recovery that keeps failing is passed up', async () => {
    const run = runWithFaults(await system(THREE, ...settings), [
      crashAt('handleHypercall', 200),
      ...crashesAt('adoptSpace', 8),
    ]);
    expect(run.events.at(-1)).toMatchObject({ kind: 'halted', scope: 'instance' });
    expect(metricsOf(run)).toMatchObject({ relapses: 4, recoveries: [] });
  });
});

test('a page that was being cleared for a domain is freed', async () => {
  const built = await system(CALLS);
  // By then the domain has been created, and is taking its own pages.
  const before = runWithFaults(built, crashAt('FrameTable.allocate', 12));
  const { cycle, hart } = before.injections[0];
  const during = runWithFaults(built, `reg,name=pc,bit=28,hart=${hart},cycle=${cycle + 600}`);
  expect(during.injections[0].function).toBe('zeroWords');
  expect(during.outcome).toBe('recovered');
  expect(metricsOf(during).recoveries[0].usedFrames).toBe(metricsOf(before).recoveries[0].usedFrames);
});

test('a microreboot mends damaged code, which a microreset leaves, and takes longer', async () => {
  const systems = { with: await system(THREE), without: await system(THREE, MICRORESET) };
  const faults = [0, 2, 4, 6].map((offset) => `code,addr=spinUntilAcquired+${offset},bit=1,at=handleHypercall,hit=200`);
  expect(findFault(faults, systems, (run) => run.detected && !run.survived).with.outcome).toBe('recovered');

  const [reboot, reset] = Object.values(systems).map(
    (it) => metricsOf(runWithFaults(it, crashAt('handleHypercall', 200))).recoveries[0],
  );
  expect(reset.restartCycles * 5).toBeLessThan(reboot.restartCycles);
});

test.each(['userTrapEntry', 'resumeUser'])(
  'a thread’s registers survive a crash at any point from %s on',
  async (name) => {
    const built = await system(CALLS);
    const runs = crashesFrom(built, `kernel:${name}`, 12, 50).map((fault) => runWithFaults(built, fault));
    const inKernel = runs.filter(({ detected }) => detected);
    expect(inKernel.length).toBeGreaterThan(35);
    expect(inKernel.filter(({ outcome }) => outcome !== 'recovered').map(({ injections }) => injections[0])).toEqual(
      [],
    );
  },
);

test('time goes on through a reboot, and a sleeper wakes at its deadline', async () => {
  const run = runWithFaults(await system(SLEEPER), crashAt('kernel:handleEvent'));
  expect(run.outcome).toBe('recovered');
  expect(run.console).toContain('punctual 1');
});

test('a domain whose creation was cut short is started', async () => {
  const run = runWithFaults(await system(THREE), crashAt('resetProgramData', 5));
  expect(run.outcome).toBe('recovered');
  expect(run.console).toContain('[appvm2 1]');
});

test('a hart that is dead when the others stop is retired, and its domain given up', async () => {
  const built = await system(SMP);
  const run = runWithFaults(built, ['core,at=kmeans1:iterate,hit=2', crashAt('handleHypercall', 400)]);
  expect(run).toMatchObject({ outcome: 'degraded', survived: true, lost: ['kmeans1'] });
  expect(metricsOf(run).retiredHarts).toBe(1);
});

test('a trap in the monitor is recovered from as the kernel’s', async () => {
  const runs = findFault([crashAt('monitor:handleSbiCall', 100)], {
    with: await system(THREE),
    without: await system(THREE, 'none'),
  });
  expect(runs.with.outcome).toBe('recovered');
});

test('most detected register faults are recovered from, and none by the bare kernel', async () => {
  const campaign = { where: 'kernel', samples: 300, seed: 7 };
  const [bare, guarded] = [await system(THREE, 'none'), await system(THREE)].map((it) => runCampaign(it, campaign));
  expect(guarded.detected).toBeGreaterThan(20);
  expect(guarded.recoveryRate.value).toBeGreaterThan(0.85);
  expect(bare.recoveryRate.value).toBe(0);
});

test('the privileged VM creates the other at once when its delay is 0', async () => {
  const domains = [
    { name: 'privvm', program: 'rehype/privvm', args: ['late', 0], privileged: true },
    { name: 'late', program: 'platform/kmeans', args: [1, 1], start: false },
  ];
  const built = await buildSystem({ machine: { harts: 5 }, domains }, { cwd: import.meta.dirname });
  expect(runWithFaults(built)).toMatchObject({ exitCode: 0, console: expect.stringContaining('[late 0] clusters') });
});
