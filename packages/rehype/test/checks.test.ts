// Damage to what a recovery keeps or goes by. Each case is fatal with `checks` off.

import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { CALLS, crashAt, findFault, stepsOf, system, THREE } from './systems.js';

const MOMENT = 'at=handleHypercall,hit=40';
const CRASH = crashAt('handleHypercall', 41);

async function pair(scenario = CALLS) {
  return { with: await system(scenario), without: await system(scenario, 'checks=false') };
}

const hex = (address) => `0x${address.toString(16)}`;
const regionOf = (built, name) => built.regions.find((region) => region.name === name);

/** The two images differ, so each gets the faults that `faultsOf` makes for it. */
async function runBoth(faultsOf) {
  const [checked, unchecked] = Object.values(await pair()).map((built) => runWithFaults(built, faultsOf(built)));
  expect(unchecked.survived).toBe(false);
  return checked;
}

/** The address of a kernel function in a copy of the image. */
function placeIn(built, region, name) {
  return hex(
    regionOf(built, region).start + built.symbols.resolve(name).address - regionOf(built, 'kernel:text').address,
  );
}

/** Where the workload's first mutex lies: the first address that is put into the table of objects. */
function firstObjectOf(built) {
  const { physicalAddress, size } = built.symbols.find('syncObjects')[0];
  let machine;
  runWithFaults(built, [], {
    limitCycles: runWithFaults(built, crashAt('Mutex.lock')).injections[0].cycle,
    onStart: (it) => (machine = it),
  });
  const table = Buffer.from(machine.readMemory(physicalAddress, size));
  return Array.from({ length: size / 4 }, (_, word) => table.readUInt32LE(word * 4)).find(
    (word) => word >= 0x8000_0000,
  );
}

test('a damaged entry of the domain table costs that domain, and not the system', async () => {
  const systems = await pair(THREE);
  const faults = Array.from({ length: 12 }, (_, word) => [
    `mem,addr=domains+${word * 4},bit=28,at=handleHypercall,hit=200`,
    crashAt('handleHypercall', 201),
  ]);
  const fault = faults.find((it) => runWithFaults(systems.with, it).lost.includes('appvm1'));
  const [checked, unchecked] = Object.values(systems).map((it) => runWithFaults(it, fault));
  expect(checked).toMatchObject({ outcome: 'degraded', survived: true, lost: ['appvm1'] });
  expect(checked.events).toContainEqual(expect.objectContaining({ kind: 'domain-lost', plugin: 'rehype' }));
  expect(unchecked.survived).toBe(false);
});

test('the bounds of the pools are found anew, whichever word of the frame table is damaged', async () => {
  const systems = await pair();
  const words = systems.with.symbols.find('frames')[0].size / 4;
  const faults = Array.from(
    { length: words },
    (_, word) => `mem,addr=frames+${word * 4},bit=19,at=handleHypercall,hit=40;${crashAt('handleHypercall', 40)}`,
  );
  expect(findFault(faults, systems).with.outcome).toBe('recovered');
  expect(faults.filter((fault) => runWithFaults(systems.with, fault).outcome !== 'recovered')).toEqual([]);
});

test('the failure handler’s own page is mapped again', async () => {
  const run = await runBoth((built) => {
    const page = (built.symbols.resolve('handleException').address >>> 12) & 0x3ff;
    return [`mem,addr=${hex(regionOf(built, 'kernel:boot-tables').start + 4096 + page * 4)},bit=0,${MOMENT}`, CRASH];
  });
  expect(run.outcome).toBe('recovered');
});

test('the failure handler’s own code is reloaded', async () => {
  const run = await runBoth(() => [`burst,addr=handleException,bit=0,width=2,${MOMENT}`, CRASH]);
  expect(run.outcome).toBe('recovered');
});

test('the kernel is told again where its manifest is', async () => {
  expect((await runBoth(() => `mem,addr=kernel:instance,bit=28,${MOMENT}`)).outcome).toBe('recovered');
});

test('a damaged word of the pristine copy is corrected before the kernel boots from it', async () => {
  const run = await runBoth((built) => [
    `burst,addr=${placeIn(built, 'kernel:pristine', 'bootKernel')},bit=0,width=2,${MOMENT}`,
    CRASH,
  ]);
  expect(run.outcome).toBe('recovered');
  expect(stepsOf(run)).toContain('pristine-mended');
});

const wreck = (built, region) => `burst,addr=${placeIn(built, region, 'bootKernel')},bit=0,width=80,${MOMENT}`;

test('a pristine copy with several damaged words is made anew from the running code', async () => {
  const run = await runBoth((built) => [wreck(built, 'kernel:pristine'), CRASH]);
  expect(run.outcome).toBe('recovered');
  expect(stepsOf(run)).toContain('pristine-mended');
});

test('where both are beyond repair, nothing is booted and the failure is passed up', async () => {
  const built = await system(CALLS);
  const run = runWithFaults(built, [
    wreck(built, 'kernel:pristine'),
    wreck(built, 'kernel:text').replace('bit=0', 'bit=8'),
    CRASH,
  ]);
  expect(run.outcome).toBe('stopped');
  expect(run.events.at(-1)).toMatchObject({ kind: 'halted', scope: 'instance', cause: 'corruption' });
  expect(stepsOf(run)).not.toContain('restarted');
});

test('a bit that flipped earlier in the plugin’s own state does not spoil a recovery', async () => {
  const built = await system(CALLS);
  const places = [
    'recovery',
    'recovery+4',
    'hartRecords+8',
    'hartRecords+9',
    'deferredWork',
    'attempts',
    'areTablesAside',
    'losses',
    'retiredHarts+1',
  ];
  const faults = places.flatMap((place) => [0, 1].map((bit) => [`mem,addr=${place},bit=${bit},${MOMENT}`, CRASH]));
  expect(faults.filter((it) => runWithFaults(built, it).outcome !== 'recovered')).toEqual([]);
});

test('a synchronisation object gets its vtable back', async () => {
  const run = await runBoth((built) => `mem,addr=${hex(firstObjectOf(built))},bit=28,at=Mutex.lock`);
  expect(run.outcome).toBe('recovered');
});
