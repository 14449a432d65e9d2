import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { measureBudgets } from '../src/experiments/budgets.js';
import { measureFigure4 } from '../src/experiments/figure4.js';
import { domain, sandboxes } from '../src/experiments/scenarios.js';
import { JOBS, measureTask, overload } from '../src/experiments/temporal-isolation.js';
import { cyclesOf, recordTimeline, slicesWithin } from '../src/experiments/timeline.js';
import { build, laboratory, linesOf } from './helpers.js';

const [SUPERVISOR_MODE, MACHINE_MODE] = [1, 3];

test("VCPU1 gets 40 units in figure 4, on the paper's schedule", async () => {
  const { vcpu0, vcpu1, io } = await measureFigure4(laboratory, 'stanovich');
  expect(vcpu0.intervals).toBe('1–11 41–51 81–91');
  expect(vcpu1.intervals).toBe('0–1 11–28 40–41 51–68 80–81 91–94');
  expect(io.intervals).toBe('28–30 78–80');
  expect(vcpu1.units).toBeGreaterThan(39.5);
  expect(vcpu1.units).toBeLessThanOrEqual(40);
});

test('and 46 under the POSIX rule', async () => {
  const { vcpu1 } = await measureFigure4(laboratory, 'posix');
  expect(vcpu1.intervals).toBe('0–1 11–28 40–41 51–68 80–81 91–100');
  expect(vcpu1.units).toBeGreaterThan(45.5);
  expect(vcpu1.units).toBeLessThanOrEqual(46);
});

test('scheduling never enters the monitor', async () => {
  const system = await build('quest-v/schedule', { with: ['none'] });
  const machine = system.createMachine();
  const entries = [0, 0, 0, 0];
  // From the figure's time 0 until its threads put out their results.
  system.run(machine, { untilCycle: 3_000_000 });
  machine.listen({ context: ({ privilege }) => void entries[privilege]++ });
  system.run(machine, { untilCycle: 7_900_000 });
  expect(entries[SUPERVISOR_MODE]).toBeGreaterThan(15);
  expect(entries[MACHINE_MODE]).toBe(0);
});

test('each VCPU of a random admitted set gets its budget in every period, and no more', async () => {
  const figures = await measureBudgets(laboratory, [1, 2, 1029, 1037]);
  expect(figures.periods).toBeGreaterThan(40);
  expect(figures).toMatchObject({ short: 0, over: 0 });
});

test('a task keeps its deadlines beside a busy thread of higher priority only with VCPUs', async () => {
  expect((await measureTask(laboratory, overload(true, 1))).jobsOnTime).toBe(JOBS);
  expect((await measureTask(laboratory, overload(false, 1))).jobsOnTime).toBeLessThan(2);
});

test('a VCPU that is out of budget uses idle time in the background', async () => {
  const hog = domain(
    'hog0',
    'quest-v/hog',
    { vcpu: { budget: 100, period: 1000 }, restart: 'never' },
    { args: [3000, 8000] },
  );
  const share = async (background) => {
    const timeline = recordTimeline(
      await build(sandboxes(1, [hog]), { set: { 'quest-v.background': background } }),
      900_000,
    );
    return cyclesOf(slicesWithin(timeline, 'hog0', 300_000, 800_000)) / 500_000;
  };
  expect(await share(true)).toBeGreaterThan(0.9);
  expect(await share(false)).toBeLessThanOrEqual(0.1);
});

test('domains create, change, list, bind and destroy VCPUs within the bound', async () => {
  const program = './fixtures/vcpu-calls.ts';
  const domains = [domain('manager', program, undefined, { privileged: true, args: [1] }), domain('other', program)];
  const run = runWithFaults(await build(sandboxes(1, domains, { machine: { harts: 2 } })));
  expect(linesOf(run, 'other')).toEqual(['unprivileged -2', 'none to list -5']);
  expect(linesOf(run, 'manager')).toEqual([
    'default 0',
    'second 1',
    'beyond the bound -2',
    'on the other hart 2',
    'budget above period -1',
    'no such hart -2',
    'grown too far -2',
    'shrunk 0',
    'budget 100',
    'budget 500',
    'budget 800',
    'budget 100',
    'read-only answer -1',
    'bound 0',
    'hart 1',
    'destroy in use -4',
    'destroy 0',
    'bind to none -5',
  ]);
  expect(run.events.find(({ kind }) => kind === 'domain-lost')).toMatchObject({
    domain: 'manager',
    cause: 'destroyed',
  });
});
