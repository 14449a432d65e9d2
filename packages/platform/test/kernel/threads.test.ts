import { expect, test } from 'vitest';
import { Status } from '../../guest/abi/index.js';
import { build, domain, finish, interleavings } from './harness.js';

test('mutexes, mailboxes and semaphores keep count across four harts', async () => {
  const system = await build({ machine: { harts: 4 }, domains: [domain('app', 'locks')] });
  for (const { lines } of interleavings(system)) {
    expect(lines.app).toEqual([
      'guarded 400',
      'abandoned 1',
      'unlocked 0',
      `unlocked again ${Status.Denied}`,
      'mailed 8200',
      `one more ${Status.TimedOut}`,
      'waited 1',
      `destroyed ${Status.PeerLost}`,
    ]);
  }
});

test('a chain of mutexes lends priority, where semaphores let a medium thread hold up a high one', async () => {
  const order = async (mode) =>
    finish(await build({ machine: { harts: 1 }, domains: [domain('app', 'inversion', { args: [mode] })] })).lines.app;
  expect(await order(0)).toEqual(['high', 'medium', 'low']);
  expect(await order(1)).toEqual(['medium', 'high', 'low']);
});

const spinner = (name, args, more = {}) => domain(name, 'spinner', { args, ...more });

test('equals take turns on one hart, and a higher priority is never preempted', async () => {
  const domains = [spinner('a', [2000]), spinner('b', [2000]), spinner('urgent', [2000], { priority: 20 })];
  const { lines } = finish(await build({ machine: { harts: 1 }, domains }));
  expect([lines.a[1], lines.b[1], lines.urgent[1]]).toEqual(['preempted 1', 'preempted 1', 'preempted 0']);
});

test('the balancer moves a thread to a hart that has become idle, but never against its affinity', async () => {
  const domains = [spinner('pinned', [4000], { harts: [0] }), spinner('brief', [1000]), spinner('free', [4000])];
  const { lines } = finish(await build({ machine: { harts: 2 }, domains }));
  expect([lines.pinned[0], lines.brief[0], lines.free[0]]).toEqual(['harts 1', 'harts 2', 'harts 3']);
});

test('a thread can move itself, within the harts of its domain', async () => {
  const domains = [spinner('mover', [500, 4]), spinner('confined', [500, 4], { harts: [1] })];
  const { lines } = finish(await build({ machine: { harts: 4 }, domains }));
  expect(lines.mover.slice(0, 2)).toEqual(['moved 0', 'harts 4']);
  expect(lines.confined.slice(0, 2)).toEqual([`moved ${Status.Invalid}`, 'harts 2']);
});

test('an instance of 64 harts uses the last of them', async () => {
  const run = finish(await build({ machine: { harts: 64 }, domains: [domain('app', 'locks', { harts: [31, 63] })] }));
  expect([run.exitCode, run.lines.app[0]]).toEqual([0, 'guarded 400']);
  expect(run.machine.harts[63].instructions).toBeGreaterThan(run.machine.harts[62].instructions);
});
