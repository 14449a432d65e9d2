import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createLaboratory, runCampaign, runWithFaults } from '@faultline/platform/faults';
import { buildSystem, type Overrides, type System, type Target } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import { countAlarms } from '../src/experiments/alarms.js';
import { contendedCycles } from '../src/experiments/scaling.js';
import { tune } from '../src/tuning.js';

const cwd = join(import.meta.dirname, '..');
const build = (target: Target, set?: Overrides['set']) => buildSystem(target, { cwd, with: set ? ['gop'] : [], set });
/** While every thread of `gop/timeout` sleeps. */
const ASLEEP = 5_000_000;
const OUTER_BITS = 30;
const WATCHER = './test/watcher.js';

/** The first frame that `resumeUser` is given: that of the domain's first thread. */
function firstFrame(system: System): number {
  const machine = system.createMachine();
  machine.run({ breakpoints: [{ address: system.symbols.resolve('resumeUser').address }] });
  return machine.harts[0].readRegister(10);
}

const flipSavedPc = (system: System) => `mem,addr=${firstFrame(system)},bit=${OUTER_BITS},cycle=${ASLEEP}`;

test('every shipped scenario passes on the bare kernel', async () => {
  for (const file of readdirSync(join(cwd, 'scenarios'))) {
    const { outcome, console } = runWithFaults(await build(`gop/${file.replace('.yaml', '')}`));
    expect([file, outcome, console]).toEqual([file, 'masked', expect.stringContaining('stages')]);
  }
});

describe('in the kernel', async () => {
  const [bare, guarded] = [await build('gop/timeout'), await build('gop/timeout', {})];

  test('a flip in a kernel object is fatal, and with gop is corrected', () => {
    const fault = `mem,addr=instance,bit=${OUTER_BITS},cycle=${ASLEEP}`;
    expect(runWithFaults(bare, fault).outcome).toBe('crash');
    expect(runWithFaults(guarded, fault)).toMatchObject({ outcome: 'recovered', metrics: { gop: { corrected: 1 } } });
  });

  test("so is a flip in a sleeping thread's saved pc", () => {
    expect(runWithFaults(bare, flipSavedPc(bare)).survived).toBe(false);
    expect(runWithFaults(guarded, flipSavedPc(guarded)).outcome).toBe('recovered');
  });

  test('the default selection gives no warning, and most disruptions disappear', () => {
    const [before, after] = [bare, guarded].map((system) =>
      runCampaign(system, { faults: 'mem', where: 'threads,harts,heap,frames', samples: 400 }),
    );
    expect(guarded.image.warnings).toEqual([]);
    expect(after.disruptions.high).toBeLessThan(before.disruptions.low);
  });

  test('an error that cannot be corrected climbs the ladder, and stops the system', async () => {
    const detecting = await build('gop/timeout', { 'gop.classes': 'ThreadTable:crc' });
    const { outcome, events } = runWithFaults(detecting, `mem,addr=threads,bit=${OUTER_BITS},cycle=${ASLEEP}`);
    expect(outcome).toBe('stopped');
    expect(events).toContainEqual(
      expect.objectContaining({ kind: 'detected', plugin: 'gop', scope: 'object', cause: 'corruption' }),
    );
  });

  test("scrubbing repairs a sleeping thread's registers before a second flip makes that impossible", async () => {
    const scrubbed = await build('gop/timeout', { 'gop.scrubMicroseconds': 10_000 });
    const twice = (system: System) => {
      const copy = firstFrame(system) + 4 * 33;
      return runWithFaults(system, `${flipSavedPc(system)}; mem,addr=${copy},bit=${OUTER_BITS - 1},after=3_000_000`);
    };
    expect(twice(guarded).outcome).toBe('stopped');
    expect(twice(scrubbed)).toMatchObject({ outcome: 'recovered', metrics: { gop: { corrected: 2 } } });
  });
});

test('four harts raise no alarm, whatever the interleaving', async () => {
  expect(countAlarms(await build('platform/smp', {}), 4)).toEqual({ passed: 4, alarms: 0 });
});

test("another plugin's class is protected like the kernel's own", async () => {
  const fault = `mem,addr=turns,bit=${OUTER_BITS},cycle=${ASLEEP}`;
  const watched = (set: Overrides['set']) => buildSystem('gop/timeout', { cwd, with: [WATCHER, 'gop'], set });
  expect(runWithFaults(await watched({ 'gop.classes': 'HeapPage' }), fault).outcome).toBe('crash');
  expect(runWithFaults(await watched({ 'gop.classes': 'watcher/*:hamming' }), fault).outcome).toBe('recovered');
});

describe("in a user's program", () => {
  const scenario = { domains: [{ name: 'app', program: './test/guest/counter.ts' }] };
  const fault = 'mem,addr=app:counter,bit=2,cycle=400_000';

  test('a flip is silent, corrected or the end of the domain, by the code', async () => {
    expect(runWithFaults(await build(scenario), fault).outcome).toBe('sdc');
    expect(runWithFaults(await build(scenario, { 'gop.classes': 'app/Counter' }), fault).outcome).toBe('recovered');
    expect(runWithFaults(await build(scenario, { 'gop.classes': 'app/Count*:crc' }), fault).lost).toEqual(['app']);
  });

  test('fields that are used or reachable from outside get a warning', async () => {
    expect((await build(scenario, { 'gop.classes': 'app/Counter' })).image.warnings).toEqual([
      expect.stringMatching(/Counter\.buffer is not protected, since its address is taken at .*counter\.ts:\d+/),
      expect.stringMatching(/Counter\.note is used outside its class at .*counter\.ts:\d+/),
    ]);
  });

  test('a mistake in the selection is named', async () => {
    await expect(build(scenario, { 'gop.classes': 'app/Countr' })).rejects.toThrow('did you mean "Counter"');
    await expect(build(scenario, { 'gop.classes': 'Tread' })).rejects.toThrow('did you mean "Thread"');
    await expect(build(scenario, { 'gop.classes': 'Thread:haming' })).rejects.toThrow('did you mean "hamming"');
    await expect(build(scenario, { 'gop.classes': 'List<Thread>' })).rejects.toThrow('is not of the form');
  });
});

test('tuning keeps the classes under the limit, and prints options for them', async () => {
  const scenario = { machine: { harts: 1 }, plugins: [WATCHER], domains: [{ name: 'app', program: 'gop/sync' }] };
  const [table, options] = await tune(createLaboratory({ cwd }), scenario, { classes: 'SpinLock,HeapPage:tmr' }, 0.01);
  expect(table).toMatchObject({
    rows: [
      expect.arrayContaining(['HeapPage:tmr', 'yes']),
      expect.arrayContaining(['SpinLock', 'no']),
      expect.anything(),
    ],
  });
  expect(options).toMatch(/^--with .*watcher\.js,gop'? --set 'gop.classes=HeapPage:tmr'$/);
});

test('under contention the spinlock is slower than the wait-free protocol', async () => {
  const laboratory = createLaboratory({ cwd });
  expect(await contendedCycles(laboratory, 8, 'spinlock')).toBeGreaterThan(
    await contendedCycles(laboratory, 8, 'wait-free'),
  );
});
