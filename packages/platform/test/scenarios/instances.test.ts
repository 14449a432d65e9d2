import { expect, test } from 'vitest';
import { buildSystem } from '@faultline/platform/system';
import { finish, results } from './run.js';

const scenario = {
  machine: { harts: 3, roundCycles: 7 },
  instances: [{ name: 's0' }, { name: 's1', harts: 1 }],
  domains: [
    { name: 'left', instance: 's0', program: 'platform/periodic', args: [1, 3, 100] },
    { name: 'right', instance: 's1', program: 'platform/periodic', args: [1, 3, 100] },
    { name: 'boss', instance: 's1', program: 'platform/launcher', args: ['late', 50], privileged: true },
    { name: 'late', instance: 's1', program: 'platform/periodic', args: [1, 3, 100], start: false },
  ],
};

test('instances run side by side, and their lines stay whole', async () => {
  const system = await buildSystem(scenario);
  const observed = finish(system);
  const lines = results(system, observed.console);
  expect(observed.exitCode).toBe(0);
  expect(lines.left).toHaveLength(3);
  expect([lines.right, lines.late, lines['probe-s1']]).toEqual([lines.left, lines.left, lines['probe-s0']]);
  expect(system.consoleText(observed.console)).toMatch(/^(\[[\w-]+ \d\] \w+ [\da-f]{8}\n){11}$/);
});

test('symbols are qualified, and know their harts and physical addresses', async () => {
  const { symbols, regions, firmware, ...system } = await buildSystem(scenario);
  const places = symbols.resolveAll('handleHypercall + 4');
  expect(places.map(({ symbol, harts }) => [symbol.name, harts])).toEqual([
    ['s0:handleHypercall', [0, 1]],
    ['s1:handleHypercall', [2]],
  ]);
  expect(() => symbols.resolve('handleHypercall')).toThrow('write one of s0:handleHypercall, s1:handleHypercall');
  expect(() => symbols.resolve('s1:handleHypercal')).toThrow('did you mean "s1:handleHypercall"');
  expect(symbols.describe(places[1].address, 2)).toBe('s1:handleHypercall+4');
  expect(symbols.atPhysical(places[0].physicalAddress)).toBe(places[0].symbol);
  expect(symbols.resolve('monitor:monitorEntry').physicalAddress).toBe(firmware.entry);
  expect(symbols.resolve('left:domainEntry').address).toBe(symbols.resolve('right:domainEntry').address);
  expect(regions.every((region, index) => index === 0 || regions[index - 1].end <= region.start)).toBe(true);
  expect(system.scenario.instances.map(({ harts }) => harts)).toEqual([2, 1]);
});

test("a user pc tells its domain on each instance's harts, and lies where the symbols say", async () => {
  const system = await buildSystem(scenario);
  const machine = system.createMachine();
  const { address, physicalAddress } = system.symbols.resolve('right:domainEntry');
  machine.run({ breakpoints: [{ address, harts: [2] }] });
  expect(machine.harts[2].translate(address)).toBe(physicalAddress);
  expect(system.regionAt(physicalAddress)).toMatchObject({ name: 'right:text', owner: 'domain', instance: 's1' });
  expect([0, 2].map((hart) => system.domainAt(address, hart).name)).toEqual(['left', 'right']);
});

test('an image that does not fit says what it needs', async () => {
  await expect(buildSystem(scenario, { ram: '4M' })).rejects.toThrow(
    'the image needs 6 MiB of RAM, but the machine has 4 MiB',
  );
});
