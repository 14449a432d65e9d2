import { expect, test } from 'vitest';
import { Status } from '../../guest/abi/index.js';
import { build, domain, finish, interleavings } from './harness.js';

test('a frame is writable or a page table, never both, and is free only when nothing refers to it', async () => {
  const { lines } = finish(await build({ machine: { harts: 1 }, domains: [domain('app', 'pages', { pages: 10 })] }));
  expect(lines.app).toEqual([
    'map 0',
    `map twice ${Status.Busy}`,
    `free mapped ${Status.Busy}`,
    `pin writable ${Status.Denied}`,
    `map kernel address ${Status.Invalid}`,
    `pin foreign entry ${Status.Invalid}`,
    `pin own entry ${Status.Invalid}`,
    'pin 0',
    `write pinned ${Status.Busy}`,
    'attach 0',
    'through table 0000feed',
    `free while in table ${Status.Busy}`,
    'free 0',
    'fresh 00000000',
    'granted 10',
  ]);
});

test('an unmapped page is forgotten by the other harts before the call returns', async () => {
  const system = await build({ machine: { harts: 2 }, domains: [domain('app', 'shootdown')] });
  for (const { lines } of interleavings(system)) expect(lines.app).toEqual(['sum 210']);
});

test('domains share pages, signal and invoke each other, and are told when one is lost', async () => {
  const domains = [domain('client', 'client'), domain('server', 'server', { args: ['client'], awaited: false })];
  for (const { lines, events } of interleavings(await build({ machine: { harts: 3 }, domains }))) {
    expect(lines.client).toEqual([
      `map writable ${Status.Denied}`,
      'map 0',
      `private object ${Status.Denied}`,
      `destroy ${Status.Denied}`,
      'events 128',
      'shared 42',
      'invoked 6789',
      'nested 3457',
      'known 1',
      `semaphore of the lost ${Status.PeerLost}`,
      `callee crashed ${Status.PeerLost}`,
      'told 128',
      `notify ${Status.PeerLost}`,
      `end ${Status.PeerLost}`,
      'orphan 42',
    ]);
    expect(events.filter((event) => event.kind === 'detected')).toMatchObject([{ scope: 'domain', domain: 'server' }]);
  }
});

test('an interrupt goes to its hart, and is blocked until the driver completes it', async () => {
  const driver = domain('driver', 'uart-driver', { harts: [0], devices: [{ address: 0x1000_0000, irq: 10 }] });
  const system = await build({ machine: { harts: 3 }, domains: [driver] });
  const { lines, machine } = finish(system);
  expect(lines.driver).toEqual([
    `other device ${Status.Denied}`,
    'first 16',
    `before completion ${Status.TimedOut}`,
    'after completion 16',
  ]);
  expect(machine.harts[2].instructions).toBeGreaterThan(machine.harts[1].instructions + 200);
});

test('random hypercalls neither crash the kernel, nor reach another domain, nor leak', async () => {
  const fuzzer = (name) => domain(name, 'fuzzer', { start: false, awaited: false, priority: 4 });
  const supervisor = domain('supervisor', 'supervisor', { args: ['one', 'two', 5], privileged: true });
  const system = await build({ machine: { harts: 4 }, domains: [fuzzer('one'), fuzzer('two'), supervisor] });
  for (const { lines, events } of interleavings(system)) {
    expect(lines.supervisor).toEqual(['created 10', 'leaked 0', 'leaked 0', 'leaked 0', 'intact 16']);
    expect(events.filter((event) => event.kind === 'detected' && event.scope !== 'domain')).toEqual([]);
  }
});

test('instances run side by side, each with a kernel of its own at the same address', async () => {
  const system = await build({
    instances: [
      { name: 'left', harts: 1 },
      { name: 'right', harts: 3 },
    ],
    domains: [domain('a', 'locks', { instance: 'left' }), domain('b', 'locks', { instance: 'right' })],
  });
  const { lines, events, exitCode } = finish(system);
  expect([exitCode, lines.a[0], lines.b]).toEqual([0, 'guarded 400', lines.a]);
  const hartsOf = (name) => new Set(events.filter((event) => event.instance === name).map((event) => event.hart));
  expect(hartsOf('left')).toEqual(new Set([0]));
  expect(hartsOf('right')).not.toContain(0);
});
