import { runWithFaults } from '@faultline/platform/faults';
import { definePlugin } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import { FIELD_BUS_BASE, INTERFACE_BASE, Register, USER_DEVICES } from '../guest/abi/index.js';
import { measureContainment } from '../src/experiments/containment.js';
import { measureInterference } from '../src/experiments/interference.js';
import { observeMesh } from '../src/flows.js';
import { metricsOf } from '../src/metrics.js';
import { build, causesOf, hartOf, laboratory, linesOf, MESH, stepsOf, withOs } from './helpers.js';

const program = './fixtures/guest/client.ts';
const [READER, POKE, FLOOD] = [1, 3, 4];
const level = { kind: 'sampling', name: 'level', from: 'app', to: 'reader', bytes: 4, period: 1000 };

function withReader(args, rest = {}) {
  return withOs()
    .domain([0, 1], { name: 'app', program, args }, { health: { memoryViolation: 'stop' } })
    .domain([2, 2], { name: 'reader', program, args: [READER] }, { criticality: 'A' })
    .build({ ...MESH, channels: [level] }, rest);
}

describe('a babbling partition', () => {
  test("is cut off and restarted, and the others' messages come on the same cycles", async () => {
    const { messages, moved, run } = measureInterference(await build('mossca/avionics'));
    expect(messages).toBeGreaterThan(200);
    expect(moved).toBe(0);
    expect(causesOf(run)).toEqual(['violation']);
    expect(stepsOf(run)).toEqual(['cut-off', 'reset', 'restart']);
    expect(run.outcome).toBe('recovered');
  });

  test.each([['policing=false'], ['arbitration=best-effort', 'policing=false']])(
    'moves them with %s',
    async (...options) => {
      const system = await build('mossca/avionics', { set: options.map((option) => `mossca.${option}`) });
      const { moved, babbled } = measureInterference(system);
      expect(babbled).toBeGreaterThan(1000);
      expect(moved).toBeGreaterThan(0);
    },
  );

  test('whose µkernel has raised its own budget is stopped by the receiver, which has it cut off', async () => {
    const greedy = definePlugin({
      name: 'greedy',
      root: import.meta.dirname,
      guest: { kernel: 'fixtures/guest/greedy-kernel.ts' },
    });
    const scenario = withReader([FLOOD], { plugins: ['mossca', 'greedy'] });
    const run = observeMesh(await laboratory.build(scenario, { plugins: [greedy] }));
    expect(run.deliveries.filter(({ from }) => from === 'app').length).toBeLessThan(5);
    expect(run.events.find(({ kind }) => kind === 'detected')).toMatchObject({ cause: 'violation', instance: 'n0-0' });
    expect(metricsOf(run).members).toMatchObject({ app: { starts: 2 }, reader: { starts: 1 } });
  });
});

const registers = USER_DEVICES + INTERFACE_BASE - FIELD_BUS_BASE;

test.each([
  ['its budgets', registers + Register.Interval],
  ["the OS server's commands", registers + Register.Command],
  ["another node's connection", registers + Register.Windows],
  ['the field bus', USER_DEVICES],
  ['its µkernel', 0xc000_0000],
])('a partition cannot write to %s', async (_, address) => {
  const run = runWithFaults(await build(withReader([POKE, address])));
  expect(causesOf(run)).toEqual(['domain-trap']);
  expect(linesOf(run, 'app')).toEqual([]);
  expect(linesOf(run, 'reader')).toContain('end 0');
});

test("a node cannot reach another's memory, even in machine mode", async () => {
  const system = await build('mossca/avionics');
  const victim = system.regions.find(({ name }) => name === 'control:data').start;
  const ownStore = system.regions.find(({ name }) => name === 'entertainment:data').start;
  const faults = (address) => {
    const machine = system.createMachine();
    machine.run({ untilCycle: 400_000 });
    const hart = machine.harts[hartOf(system, 'entertainment')];
    const traps = [];
    machine.listen({ trap: (trap) => trap.hart === hart.id && !trap.interrupt && traps.push(trap.value) });
    // sw zero, 0(a0) in place of the monitor's entry, which nothing runs any more.
    machine.writeMemory(0x8000_0000, Uint8Array.of(0x23, 0x20, 0x05, 0x00, 0x01, 0xa0));
    Object.assign(hart, { pc: 0x8000_0000, privilege: 3 });
    hart.writeRegister(10, address);
    machine.run({ untilCycle: 430_000 });
    return traps;
  };
  expect(faults(victim)).toContain(victim);
  expect(faults(ownStore)).toEqual([]);
});

test('faults in the cabin reach no other partition', async () => {
  const tally = await measureContainment(laboratory, await build('mossca/avionics'), {
    faults: 'code,core',
    samples: 16,
    seed: 1,
  });
  // Which faults are drawn moves with the code. A quarter at least must do something, or this shows nothing.
  expect(tally.masked).toBeLessThanOrEqual(12);
  expect(tally).toMatchObject({ faults: 16, wrong: 0, late: 0 });
  expect(tally.shiftCycles).toBeLessThan(1000);
});
