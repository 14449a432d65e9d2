import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { bootCycles } from '../src/experiments/boot.js';
import { observeMesh, planOfSystem } from '../src/flows.js';
import { metricsOf } from '../src/metrics.js';
import { build, causesOf, kill, linesOf, stepsOf } from './helpers.js';

const avionics = (overrides) => build('mossca/avionics', overrides);
const MID_MISSION = 930_000;

test.each([
  ['mossca/avionics', 16, 10],
  ['mossca/large', 64, 32],
])('%s runs with no alarm, and each bound is within twice the worst latency', async (target, nodes, partitions) => {
  const system = await build(target);
  const run = observeMesh(system);
  expect(planOfSystem(system).nodes).toHaveLength(nodes);
  expect(planOfSystem(system).partitions).toHaveLength(partitions);
  expect(run.outcome).toBe('masked');
  expect(run.console).not.toContain('invalid');
  expect(metricsOf(run)).toMatchObject({ detections: 0, overruns: 0 });
  expect(run.events.filter(({ name }) => name === 'error')).toEqual([]);
  expect(
    run.flows.filter(({ boundCycles, worstCycles }) => worstCycles > boundCycles || boundCycles > 2 * worstCycles),
  ).toEqual([]);
});

test("the sensor's value, through the control law, reaches the field bus in every frame", async () => {
  const run = observeMesh(await avionics());
  const values = run.actuations
    .filter(({ line }) => line === 1)
    .map(({ value }) => `command ${value.toString(16).padStart(8, '0')}`);
  expect([...values, 'end']).toEqual(linesOf(run, 'control'));
  expect(new Set(values).size).toBe(12);
});

describe('boot', () => {
  test('brings each program over the network', async () => {
    const system = await avionics();
    const { start, end } = system.regions.find(({ name }) => name === 'control:text');
    const machine = system.createMachine();
    const isBlank = () => machine.readMemory(start, end - start).every((byte) => byte === 0);
    machine.run({ untilCycle: 100_000 });
    expect(isBlank()).toBe(true);
    machine.run({ untilCycle: 400_000 });
    expect(isBlank()).toBe(false);
  });

  test('starts the most critical partitions first, though they are declared last', async () => {
    const staggered = bootCycles(await avionics());
    const plain = bootCycles(await avionics({ set: ['mossca.staggered=false'] }));
    expect(staggered).toEqual(staggered.toSorted((a, b) => a - b));
    expect(plain[0]).toBeGreaterThan(plain[4]);
    expect(staggered[0]).toBeLessThan(0.7 * plain[0]);
  });

  test('loads a partition at run time, no faster than the reserved share allows', async () => {
    const system = await avionics({ set: ['mossca.reconfigurationPercent=2'] });
    const { periodCycles, routes, connections } = planOfSystem(system);
    const { start, end } = system.regions.find(({ name }) => name === 'weather:text');
    const loading = metricsOf(runWithFaults(system)).members.weather.bootCycle - 700_000;
    expect(routes[connections.findLast(({ kind }) => kind === 'orders').id][0].slots).toHaveLength(1);
    expect(loading).toBeGreaterThan(((end - start) / 64) * periodCycles);
    expect(metricsOf(runWithFaults(await avionics())).members.weather.bootCycle - 700_000).toBeLessThan(loading / 2);
  });
});

describe('when a node dies', () => {
  const partitions = ['sensor', 'control', 'actuator', 'position', 'guidance', 'display', 'entertainment'];

  test.each(partitions)('%s goes on at the spare, with its ports bound again', async (name) => {
    const system = await avionics();
    const run = runWithFaults(system, kill(system, name, MID_MISSION));
    expect(run.outcome).toBe('recovered');
    expect(stepsOf(run)).toEqual(['cut-off', 'reset', 'relocate', 'power-off']);
    expect(linesOf(run, `${name}.spare`).length).toBeGreaterThan(4);
    expect(linesOf(run, 'actuator|actuator.spare').at(-2)).toMatch(/^surface/);
  });

  test.each([
    ['os', 'os1'],
    ['io', 'io1'],
  ])('the replica of %s takes over', async (name, node) => {
    const system = await avionics();
    const run = runWithFaults(system, kill(system, name, MID_MISSION));
    expect(run.outcome).toBe('recovered');
    expect(metricsOf(run).members[name].node).toBe(node);
  });

  test('the replica finishes the boot, and later moves a partition', async () => {
    const system = await avionics();
    const run = runWithFaults(system, `${kill(system, 'os', 200_000)};${kill(system, 'control', 1_000_000)}`);
    expect(metricsOf(run).members).toMatchObject({
      os: { node: 'os1' },
      control: { node: 'spare' },
      entertainment: { starts: 1 },
    });
    expect(linesOf(run, 'actuator').at(-2)).toMatch(/^surface/);
  });

  test('and the spare is taken, its partition is lost and known to be', async () => {
    const system = await avionics();
    const run = runWithFaults(system, `${kill(system, 'fuel', 700_000)};${kill(system, 'entertainment', 1_000_000)}`);
    expect(run).toMatchObject({ outcome: 'degraded', survived: true, lost: ['entertainment'] });
  });

  test.each(['control', 'os'])('the loss of %s is fatal without recovery', async (name) => {
    const system = await avionics({ with: [] });
    expect(runWithFaults(system, kill(system, name, MID_MISSION)).survived).toBe(false);
  });
});

describe('a node restarts in place', () => {
  const broken = 'code,addr=n20:schedule,bit=0,cycle=930000';

  test('when its kernel fails, and gets sound code again', async () => {
    const run = runWithFaults(await avionics(), `${broken};code,addr=control:main,bit=0,after=1`);
    expect(run.outcome).toBe('recovered');
    expect(stepsOf(run)).toEqual(['restart']);
    expect(metricsOf(run).members.control).toMatchObject({ starts: 2, node: 'n20' });
    expect(runWithFaults(await avionics({ with: [] }), broken).survived).toBe(false);
  });

  test('when the OS server finds it silent and resets it', async () => {
    // A lock that seems to be another hart's makes its kernel spin for good.
    const system = await avionics();
    const run = runWithFaults(system, 'mem,addr=n20:kernelConsole,bit=4,cycle=930000');
    expect(causesOf(run)).toEqual(['hang']);
    expect(stepsOf(run)).toEqual(['cut-off', 'reset', 'restart']);
    expect(run.outcome).toBe('recovered');
  });
});
