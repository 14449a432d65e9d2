import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { travellers } from '../src/experiments/migration-cost.js';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { metricsOf } from '../src/metrics.js';
import { build, linesOf, stepsOf } from './helpers.js';

const OTHER_WAY = {
  'quest-v.migration': 'channel',
  'quest-v.placement': 'offers',
  'quest-v.balanceMicroseconds': 2000,
};
const JOBS = 20;
const vcpu = (budget) => ({ vcpu: { budget, period: 1000 } });
const routeOf = (run) => metricsOf(run).migrations.map(({ from, to }) => `${from}>${to}`);
const roundsOf = (run, name = 'traveller') => linesOf(run, `${name}\\S*`);

/** Each sandbox has a task with this budget, beside its recovery and migration threads. */
function scenario(budgets, movers) {
  const tasks = budgets.map((budget, index) => task(`task${index}`, JOBS, 2, vcpu(budget), { instance: `s${index}` }));
  return sandboxes(3, [...tasks, ...movers]);
}

const traveller = (stops, budget = 100) => travellers('traveller', 8, [12, stops, 8, 300], vcpu(budget), ['s1', 's2']);

test.each([
  ['directly, by bids', {}],
  ['through a channel, by offers', OTHER_WAY],
])('a VCPU moves with its threads and pages %s', async (_, set) => {
  const stayed = runWithFaults(await build(scenario([100, 100, 100], traveller(0)), { set }));
  const moved = runWithFaults(await build(scenario([100, 100, 100], traveller(3)), { set }));
  expect(routeOf(stayed)).toEqual([]);
  expect(routeOf(moved)).toEqual(['s0>s1', 's1>s2', 's2>s0']);
  expect(roundsOf(moved)).toHaveLength(12);
  expect(roundsOf(moved)).toEqual(roundsOf(stayed));
  for (const figures of Object.values(metricsOf(moved).sandboxes)) expect(figures.jobsOnTime).toBe(JOBS);
});

test.each([
  ['bids', {}],
  ['offers', OTHER_WAY],
])('a VCPU that is not admitted at home goes to the least loaded sandbox, by %s', async (_, set) => {
  const run = runWithFaults(await build(scenario([300, 150, 100], traveller(0, 150)), { set }));
  expect(routeOf(run)).toEqual(['s0>s2']);
  expect(roundsOf(run)).toHaveLength(12);
});

test('a sandbox without room refuses, and the VCPU goes on where it was', async () => {
  const run = runWithFaults(await build(scenario([100, 350, 100], traveller(3))));
  expect(routeOf(run)).toEqual(['s0>s2', 's2>s0']);
  expect(roundsOf(run)).toHaveLength(12);
});

test('the balancer spreads three VCPUs over three sandboxes, and then leaves them', async () => {
  const movers = ['a', 'b', 'c'].flatMap((name, index) =>
    travellers(name, 8 + index, [40, 0, 1, 300], vcpu(70), ['s1', 's2']),
  );
  const run = runWithFaults(await build(scenario([100, 100, 100], movers), { set: OTHER_WAY }));
  expect(routeOf(run).sort()).toEqual(['s0>s1', 's0>s2']);
  for (const name of ['a', 'b', 'c']) expect(roundsOf(run, name)).toHaveLength(40);
});

test('two VCPUs can swap sandboxes at the same moment', async () => {
  const common = { program: 'quest-v/traveller', privileged: true, slot: 9, args: [5, 1, 2, 300] };
  const movers = [
    ...travellers('east', 8, [5, 2, 2, 300], vcpu(70), ['s1']),
    domain('west', '', vcpu(70), { ...common, instance: 's1' }),
    domain('west-s0', '', { berthOf: 'west' }, { ...common, start: false, output: 'west' }),
  ];
  const run = runWithFaults(await build(scenario([100, 100, 100], movers)));
  expect(routeOf(run).sort()).toEqual(['s0>s1', 's1>s0']);
  expect(roundsOf(run, 'west')).toEqual(roundsOf(run, 'east'));
});

test('a VCPU whose destination dies during the copy is not lost', async () => {
  const system = await build('quest-v/migration');
  const { cycle } = runWithFaults(system).events.find(({ name }) => name === 'arrived');
  const run = runWithFaults(system, `core,hart=1,cycle=${cycle - 10_000}`);
  expect(stepsOf(run)[0]).toBe('frozen');
  expect(run).toMatchObject({ outcome: 'degraded', lost: ['control1', 'recovery-s1', 'migration-s1'] });
  expect(metricsOf(run).sandboxes.s0.jobsOnTime).toBe(JOBS);
});
