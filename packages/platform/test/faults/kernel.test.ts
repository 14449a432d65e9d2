import { join } from 'node:path';
import { formatTrace, Injector, replay, runCampaign, runWithFaults, Timeline } from '@faultline/platform/faults';
import { buildSystem } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import { debugWithGdb } from './gdb.js';
import { verdictOf } from './systems.js';

const smp = await buildSystem('platform/smp');
const WILD_STACK = 'reg,name=sp,bit=29,at=handleHypercall,hit=20';

function rowsOf(system, settings) {
  const rows = [];
  runCampaign(system, { ...settings, onExperiment: (row) => rows.push(row) });
  return rows;
}

test('modes divide the fault space, which lies between boot and probe', () => {
  const infoOf = (where) => new Injector(smp).plan({ faults: 'core', where }).info;
  const space = (where) => infoOf(where).models[0].faultSpace;
  const { window } = infoOf('all');
  const cycleOf = (kind) => runWithFaults(smp).events.find((event) => event.kind === kind).cycle;
  expect(window).toEqual({ from: cycleOf('workload-started'), to: cycleOf('probe-started') });
  expect(space('all')).toBe(4 * (window.to - window.from));
  expect(space('kernel') + space('monitor') + space('user') + space('idle')).toBe(space('all'));
  expect(space('kernel') + space('monitor')).toBe(space('system'));
});

test('a domain is a place for both running code and memory', () => {
  const names = (faults) =>
    rowsOf(smp, { faults, where: 'compress1', samples: 10 }).map(({ site }) => site.data ?? site.function);
  for (const name of [...names('reg'), ...names('mem')]) expect(name).toMatch(/^compress1:/);
});

test("a fault in the kernel's pool is named by what lies there at that moment", () => {
  const machine = smp.createMachine();
  const [pool] = smp.image.layout.pools;
  expect(smp.dataAt(pool.start + pool.frameTableBytes, machine)).toBe('kernel:free-pages');
  machine.run({ breakpoints: [{ address: smp.symbols.resolve('handleHypercall').address, hit: 20 }] });
  const hart = machine.harts[machine.currentHart];
  const [thread, rootTable] = [hart.readRegister(10) >>> 0, (hart.readCsr(0x180) << 12) >>> 0];
  expect([thread, thread - (thread % 4096), rootTable, pool.start].map((at) => smp.dataAt(at, machine))).toEqual([
    expect.stringMatching(/^kernel:heap:.*Thread/),
    'kernel:heap-headers',
    'kernel:page-tables',
    'kernel:frame-table',
  ]);
  expect(smp.dataAt(thread)).toBe('kernel:pool');
  const { injections } = runWithFaults(smp, `mem,addr=${thread},bit=0,at=handleHypercall,hit=20`);
  expect(injections).toMatchObject([{ data: smp.dataAt(thread, machine) }]);
});

test('the host counts a kernel trap that no handler lived to record', () => {
  const result = runWithFaults(smp, `${WILD_STACK}; core,after=2`);
  expect(result.events.filter(({ kind }) => kind === 'detected')).toEqual([]);
  expect(result).toMatchObject({ outcome: 'hang', detected: true });
  expect(runWithFaults(smp, 'core,at=handleHypercall,hit=20')).toMatchObject({ outcome: 'hang', detected: false });
});

test('a trap in a domain loses that domain, and is no detected failure of the kernel', () => {
  const fault = (domain) => `reg,name=pc,bit=30,at=${domain}:main`;
  const one = { outcome: 'degraded', survived: true, detected: false, lost: ['kmeans1'] };
  expect(runWithFaults(smp, fault('kmeans1'))).toMatchObject(one);
  expect(runWithFaults(smp, ['kmeans1', 'compress2'].map(fault))).toMatchObject({
    outcome: 'degraded',
    survived: false,
  });
});

test.each([
  ['platform/smp', { faults: 'reg', where: 'system' }],
  ['platform/io', { faults: 'mem', where: 'kernel' }],
])('no short cut changes a row of %s', async (target, settings) => {
  const system = await buildSystem(target);
  const rows = rowsOf(system, { ...settings, samples: 40 });
  for (const row of rows) expect(row).toEqual({ ...row, ...verdictOf(runWithFaults(system, row.fault)) });
  expect(new Set(rows.map(({ executed }) => executed))).toEqual(new Set([true, false]));
});

test("a replay follows the faulty hart, and its trace has the domains' turns", () => {
  const timeline = new Timeline(smp);
  const story = replay(smp, WILD_STACK, { onStart: timeline.attach });
  const [{ hart }] = story.injections;
  expect(story.story.slice(0, 4)).toMatchObject(
    ['injected', 'read', 'trap', 'diverged'].map((kind) => ({ kind, hart })),
  );
  const { traceEvents } = JSON.parse([...formatTrace(timeline, story)].join(''));
  const names = traceEvents.filter(({ ph }) => ph === 'X').map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['monitor', 'kernel', 'kmeans1']));
});

test('a trace divides a recovery at its steps', () => {
  const timeline = new Timeline(smp);
  const result = runWithFaults(smp, [], { onStart: timeline.attach });
  const events = [
    { cycle: 100, kind: 'detected', cause: 'panic' },
    { cycle: 130, kind: 'step', name: 'stop' },
    { cycle: 170, kind: 'step', name: 'reboot' },
    { cycle: 200, kind: 'recovered' },
    { cycle: 300, kind: 'step', name: 'tidy' },
  ].map((event) => ({ hart: 0, instance: 'kernel', scope: 'kernel', plugin: 'p', ...event }));
  const { traceEvents } = JSON.parse([...formatTrace(timeline, { ...result, events })].join(''));
  expect(traceEvents.filter(({ cat }) => cat === 'recovery').map(({ name, args }) => [name, args.cycles])).toEqual([
    ['p detects panic of scope kernel', 100],
    ['detected → stop', 30],
    ['stop → reboot', 40],
    ['reboot → recovered', 30],
  ]);
});

test('gdb shows kernel TypeScript, and goes back from a crash to its cause', async (context) => {
  const { text, printed, result } = await debugWithGdb(context, smp, undefined, WILD_STACK, [
    `set substitute-path @faultline/platform ${join(import.meta.dirname, '../..')}`,
    'frame',
    'print/x $sp',
    'break *handleHypercall',
    'continue',
    'reverse-continue',
    'print/x $sp',
    'reverse-stepi',
    'print/x (unsigned) $sp ^ 1 << 29',
  ]);
  expect(text).toMatch(/^\d+\t.*function handleHypercall/m);
  expect(printed).toEqual([printed[0], printed[0], printed[0]]);
  expect(result).toEqual(runWithFaults(smp, WILD_STACK));
});
