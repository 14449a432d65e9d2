import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../testing/scratch.js';
import { observeMesh } from '../src/flows.js';
import { metricsOf } from '../src/metrics.js';
import { build, causesOf, kill, linesOf, MESH, stepsOf, withOs } from './helpers.js';

describe('with no mesh', () => {
  const smp = (plugins) => build('platform/smp', { with: plugins });

  test('the image needs no device, and heartbeats cost under 2%', async () => {
    const [bare, watched] = [runWithFaults(await smp([])), runWithFaults(await smp(['mossca']))];
    const lines = (run) => run.console.split('\n').sort();
    expect((await smp(['mossca'])).createMachine().config.devices).toEqual([]);
    expect(lines(watched)).toEqual(lines(bare));
    expect(metricsOf(watched).heartbeats).toBeGreaterThanOrEqual(20);
    expect(causesOf(watched)).toEqual([]);
    expect(watched.instructions / bare.instructions).toBeLessThan(1.02);
  });

  test.each([
    ['a dead hart', 'core,hart=1,at=schedule,hit=5', 'hang'],
    ['broken kernel code', 'code,addr=schedule,bit=0,cycle=400000', 'kernel-trap'],
  ])('%s restarts the instance, and is otherwise fatal', async (_, fault, cause) => {
    const run = runWithFaults(await smp(['mossca']), fault);
    expect(causesOf(run)).toContain(cause);
    expect(stepsOf(run)).toEqual(['restart']);
    expect(run.outcome).toBe('recovered');
    expect(runWithFaults(await smp([]), fault).survived).toBe(false);
  });
});

const relay = (name, offset) => ({
  name,
  program: 'mossca/relay',
  args: [3, 8, 1000, offset],
  judge: { name: 'mossca/frames', options: { outageFrames: 3 } },
});
const feed = {
  ...MESH,
  channels: [{ kind: 'sampling', name: 'feed', from: 'source', to: 'sink', bytes: 8, period: 1000 }],
};
const pipeline = (settings) =>
  withOs().domain([0, 1], relay('source', 0), settings).domain([1, 1], relay('sink', 500)).spare([2, 2]);

test('an instance beside the mesh boots, runs and fails by itself', async () => {
  const system = await build(
    pipeline().build(feed, {
      machine: { harts: 7 },
      instances: [{ name: 'outside', harts: 2 }],
      domains: [{ name: 'kmeans', instance: 'outside', program: 'platform/kmeans', args: [1, 4, 1000] }],
    }),
  );
  expect(runWithFaults(system, kill(system, 'source', 600_000)).outcome).toBe('recovered');
  const run = runWithFaults(system, 'code,addr=outside:schedule,bit=0,cycle=300000');
  expect(run.events.find(({ kind }) => kind === 'halted')?.instance).toBe('outside');
  expect(stepsOf(run)).toEqual([]);
  expect(linesOf(run, 'sink')).toHaveLength(9);
});

test('a partition moves to a spare at run time, and its reader misses no frame', async () => {
  const [still, moved] = [
    observeMesh(await build(pipeline().build(feed))),
    observeMesh(await build(pipeline({ moveAt: 6100 }).build(feed))),
  ];
  expect(stepsOf(moved)).toEqual(['move']);
  expect(causesOf(moved)).toEqual([]);
  expect(linesOf(moved, 'source')).toHaveLength(4);
  expect(linesOf(moved, 'source|source.n2-2')).toEqual(linesOf(still, 'source'));
  expect(linesOf(moved, 'sink')).toEqual(linesOf(still, 'sink'));
});

test('a node that restarts as its partition moves away is powered off, and does not hold the machine', async () => {
  const run = runWithFaults(
    await build(pipeline({ moveAt: 6100 }).build(feed)),
    'code,addr=n0-1:schedule,bit=0,cycle=636000',
  );
  expect(stepsOf(run)).toEqual(['move', 'restart', 'power-off']);
  expect(run.outcome).toBe('recovered');
});

test('a partition whose node dies before its time to load waits for that time on the spare', async () => {
  const system = await build(pipeline({ loadAt: 6000 }).build(feed));
  const run = runWithFaults(system, kill(system, 'source', 200_000));
  expect(metricsOf(run).members.source.node).toBe('n2-2');
  expect(metricsOf(run).members.source.bootCycle).toBeGreaterThan(600_000);
  expect(run.outcome).toBe('recovered');
});

test.each([50e6, 400e6])('a mesh at %d Hz boots, and replaces a dead node', async (clockHz) => {
  const system = await build(pipeline().build(feed, { machine: { clockHz } }));
  const run = runWithFaults(system, kill(system, 'source', clockHz * 0.006));
  expect(stepsOf(run)).toEqual(['cut-off', 'reset', 'relocate', 'power-off']);
  expect(run.outcome).toBe('recovered');
});

test("the README's partition runs from a folder in which no package is installed", async () => {
  const [, source] = /```ts\n([^]*?)```/.exec(readFileSync(new URL('../README.md', import.meta.url), 'utf8'));
  const program = join(scratchFolder({ 'partition.ts': source }), 'partition.ts');
  const run = runWithFaults(await build(withOs().domain([0, 1], { name: 'app', program }).build(MESH)));
  expect(run.exitCode).toBe(0);
  expect(metricsOf(run).members.app).toMatchObject({ starts: 1, deadlineMisses: 0 });
  // Ten periods of a millisecond.
  expect(run.cycles).toBeGreaterThan(1_000_000);
});
