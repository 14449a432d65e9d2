import { expect, test } from 'vitest';
import { firmware, fixture } from './systems.js';
import { parseFaults } from '@faultline/platform/faults';
import { Bench } from '../../src/faults/experiment/bench.js';
import { tryToProveEndless } from '../../src/faults/experiment/endless.js';

const LIMIT = 10_000_000;

async function experiment(name, machine, fault) {
  const bench = new Bench(await fixture(name, machine), { limitCycles: LIMIT });
  const { verdict } = bench.experiment(bench.arm(parseFaults(fault)));
  return { ...verdict, ranCycles: bench.machine.cycle };
}

test.each([
  ['a loop that stores the same value', 'waits', {}, 'mem,addr=flags,bit=0,cycle=0'],
  ['a hart that spins for a dead one', 'pair', { harts: 2 }, 'core,hart=1,cycle=2'],
])('%s is a hang long before the limit', async (_, name, machine, fault) => {
  const { outcome, cycles, ranCycles } = await experiment(name, machine, fault);
  expect({ outcome, cycles }).toEqual({ outcome: 'hang', cycles: LIMIT });
  expect(ranCycles).toBeLessThan(LIMIT / 100);
});

test.each([
  ['counts in memory', 1],
  ['reads the cycle counter', 2],
  ['polls a device', 3],
  ['waits for the timer', 4],
])('a loop that %s is left to end', async (_, bit) => {
  const { outcome, cycles } = await experiment('waits', {}, `mem,addr=flags,bit=${bit},cycle=0`);
  expect(outcome).toBe('masked');
  expect(cycles).toBeGreaterThan(5000);
});

test('a proof is given up early where a hart is at work, however long the rounds are', async () => {
  const system = await firmware('sort', { harts: 2, roundCycles: 100_000 });
  const machine = system.createMachine();
  machine.harts[1].stop();
  machine.run({ untilCycle: 1000, hart: 0 });
  const before = machine.instructions;
  expect(tryToProveEndless(system, machine, LIMIT).reason).not.toBe('endless');
  expect(machine.instructions - before).toBeLessThan(1000);
});
