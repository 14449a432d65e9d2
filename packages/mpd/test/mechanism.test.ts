import { describe, expect, test } from 'vitest';
import { invocationCosts, primitiveCosts } from '../src/experiments/costs.js';
import { build, component, finish, laboratory, storyOf, victim } from './harness.js';

const [INVALID, DENIED] = [-1, -2];

describe('a stray write into another component', () => {
  const stray = component('stray', { uses: ['victim.locate', 'victim.read'] }, { pages: 1 });
  const run = async (policy, server = victim()) =>
    finish(await build([stray, server], { set: [`mpd.policy=${policy}`] }));

  test('lands when they are merged', async () => {
    const result = await run('merged');
    expect([result.lines.stray, storyOf(result)]).toEqual([['word 666'], []]);
  });

  test('traps when they are split, and a component that keeps failing is quarantined and then given up', async () => {
    const result = await run('isolated');
    const restart = ['contain', 'restart', 'recovered'];
    expect(result.lines.stray).toEqual([]);
    expect(storyOf(result)).toEqual([
      ...['detected stray', ...restart],
      ...['detected stray', 'quarantine', ...restart],
      ...['detected stray', ...restart],
      ...['detected stray', 'domain-lost stray'],
    ]);
    expect(result.machine.exitCode).toBe(0);
  });

  test('traps across a security boundary, whatever the policy', async () => {
    const result = await run('merged', victim({ security: ['stray'] }));
    expect([result.lines.stray, storyOf(result)[0]]).toEqual([[], 'detected stray']);
  });
});

test('a thread keeps what it could reach through a split, and no longer than it must', async () => {
  const result = finish(
    await build(
      [
        component('patient', { uses: ['victim.locate', 'victim.read', 'victim.double'] }),
        victim(),
        { ...victim({ security: ['victim'] }), name: 'vault' },
        component('script', { policy: true }, { priority: 20 }),
      ],
      { set: ['mpd.maxRestarts=0'] },
    ),
  );
  expect(result.lines.script).toEqual([
    'merge 0',
    `across the boundary ${DENIED}`,
    `no such component ${INVALID}`,
    'split 0',
  ]);
  expect(result.lines.patient).toEqual([
    `merge ${DENIED}`,
    `unmap capabilities ${DENIED}`,
    `upcalls ${DENIED}`,
    'copied 42',
    `foreign buffer ${INVALID}`,
    `long buffer ${INVALID}`,
    'direct 1',
    'through a split 42',
    'direct 0',
  ]);
  expect(storyOf(result)).toEqual(['detected patient', 'domain-lost patient']);
  expect(result.machine.staleMappings()).toEqual([]);
});

test('a stale protection domain gains a server that its member has been merged with since', async () => {
  const result = finish(
    await build([
      component('straggler', { uses: ['relay.pass'] }),
      component('relay', { provides: { pass: 'none' }, uses: ['victim.read'] }, { awaited: false }),
      victim(),
      component('regroup', { policy: true }, { priority: 20 }),
    ]),
  );
  expect(result.events.filter(({ name }) => name === 'extend-stale')).toMatchObject([{ detail: 2 }]);
  expect([result.lines.straggler, storyOf(result)]).toEqual([['word 42'], []]);
  expect(result.machine.staleMappings()).toEqual([]);
});

test('a direct call takes at most 10 instructions more than a plain one, and the kernel far more', async () => {
  const { plain, direct, kernel } = await invocationCosts(laboratory);
  expect(direct - plain).toBeGreaterThan(0);
  expect(direct - plain).toBeLessThanOrEqual(10);
  expect(kernel).toBeGreaterThan(20 * direct);
});

test('each merge frees a page, each split takes one, and reuse saves copying another', async () => {
  const [reusing, copying] = [await primitiveCosts(laboratory, true), await primitiveCosts(laboratory, false)];
  for (const costs of [reusing, copying]) expect(costs).toMatchObject({ 'frames freed': 9, 'frames lost': 0 });
  expect(reusing.split).toBeLessThan(copying.split);
});

test("the policy's minimum cut is the least of all cuts", async () => {
  const { lines } = finish(await build([{ name: 'cuts', program: './guest/cuts.ts' }]));
  const found = lines.cuts.map((line) => {
    const edges = line.split(',').map((part) => part.split(' ').map(Number));
    const [limit, weight, side] = edges.pop();
    const weigh = (set) => edges.reduce((sum, [a, b, each]) => sum + (((set >> a) ^ (set >> b)) & 1) * each, 0);
    const least = Math.min(...Array.from({ length: 126 }, (_, set) => weigh(set + 1)));
    if (least <= limit) expect([weight, weigh(side)]).toEqual([least, least]);
    else expect(weight >>> 0).toBeGreaterThan(limit);
    return least <= limit;
  });
  expect(found.filter(Boolean).length).toBeGreaterThan(10);
});

test.each([
  [[component('stray', { uses: ['victom.read'] }), victim()], /unknown component "victom"; did you mean "victim"/],
  [[component('stray', { uses: ['victim.reed'] }), victim()], /function of victim "reed"; did you mean "read"/],
  [[component('stray', { uses: ['victim'] }), victim()], /should be written as component.function/],
  [[component('stray', { policy: true, uses: ['victim.read'] }), victim()], /the policy is no component/],
  [[component('stray', { security: ['nobody'] }), victim()], /unknown component "nobody"/],
  [
    [component('stray', { provides: { f: 'none' }, uses: ['victim.read'] }), victim({ uses: ['stray.f'] })],
    /ring: stray → victim → stray/,
  ],
  [[component('stray', { uses: ['victim.read'] }), victim()], /mpd\.victim\.locate/],
])('a wrong declaration is refused with its cause', async (domains, message) => {
  await expect(build(domains)).rejects.toThrow(message);
});
