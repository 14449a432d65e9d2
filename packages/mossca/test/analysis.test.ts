import { describe, expect, test } from 'vitest';
import { ANALYSE_COMMAND } from '../src/commands.js';
import { soak } from '../src/experiments/bounds.js';
import { planOfSystem } from '../src/flows.js';
import { MeshBuilder } from '../src/scenarios/builder.js';
import { build, laboratory, MESH, withOs } from './helpers.js';

test('no latency exceeds its bound in random configurations under saturating load', async () => {
  const { flows, failed, killed } = await soak(laboratory, 4);
  expect(failed).toBe(0);
  expect(killed).toBeGreaterThan(0);
  expect(new Set(flows.map(({ kind }) => kind)).size).toBe(4);
  expect(flows.filter(({ worstCycles, boundCycles }) => worstCycles > boundCycles)).toEqual([]);
  expect(Math.max(...flows.map(({ worstCycles, boundCycles }) => worstCycles / boundCycles))).toBeGreaterThan(0.95);
});

test('routes go along the row and then the column, and no two connections share a link in a slot', async () => {
  const { routes, connections, periodSlots } = planOfSystem(await build('mossca/large'));
  const owners = new Map();
  for (const { id, kind } of connections) {
    const owner = kind === 'orders' ? kind : id;
    for (const { from, to, links, slots } of routes[id]) {
      const tiles = links.map((link) => Math.floor(link / 6));
      expect(tiles[1 + Math.abs(from.x - to.x)]).toBe(from.y * 8 + to.x);
      expect(tiles).toHaveLength(Math.abs(from.x - to.x) + Math.abs(from.y - to.y) + 2);
      const cells = slots.flatMap((slot) =>
        links.map((link, hop) => link * periodSlots + ((slot + hop) % periodSlots)),
      );
      expect(cells.filter((cell) => (owners.get(cell) ?? owner) !== owner)).toEqual([]);
      for (const cell of cells) owners.set(cell, owner);
    }
  }
});

test('the command gives each bound with its parts', async () => {
  const [table] = await ANALYSE_COMMAND.run(['mossca/avionics'], { observe: false }, { build });
  expect(table.rows.find(([name]) => name === 'route')).toEqual([
    'route',
    'queuing',
    expect.any(Number),
    300,
    expect.stringContaining('200 waiting for its slot'),
  ]);
});

test('a server has only the clients that name it, and a spare has their privileges', async () => {
  const scenario = withOs()
    .server('constructor', { kind: 'io' }, [[2, 0]])
    .domain([0, 1], { name: 'a', program: 'mossca/relay', privileged: true }, { uses: { os: { slots: 1 } } })
    .spare([2, 2])
    .build(MESH);
  const system = await build(scenario);
  expect(planOfSystem(system).links.map(({ server }) => server.member.name)).toEqual(['os']);
  expect(system.scenario.domains.find(({ name }) => name === 'a.n2-2').privileged).toBe(true);
});

describe('a configuration is refused', () => {
  const program = 'mossca/relay';
  const pair = (first = {}, second = {}, mesh = withOs()) =>
    mesh.domain([0, 1], { name: 'a', program }, first).domain([1, 1], { name: 'b', program }, second);
  const sampling = { kind: 'sampling', name: 'level', from: 'a', to: 'b', bytes: 4, period: 100 };
  const queuing = { kind: 'queuing', name: 'jobs', from: 'a', to: 'b', bytes: 4, messages: 1 };
  const channels = (...list) => ({ ...MESH, channels: list });
  const os = (access) => ({ uses: { os: access } });
  const crowd = () => {
    const mesh = withOs();
    for (let index = 0; index < 33; index++) mesh.domain([index % 8, 1 + (index >> 3)], { name: `p${index}`, program });
    return mesh.build({ mesh: { width: 8, height: 8 } });
  };

  test.each([
    [
      pair().build(channels({ ...sampling, deadline: 12 })),
      /flow "level" has a deadline of 12 µs and may take 14 µs: 14 µs in the network/,
    ],
    [
      pair(os({ slots: 1, deadline: 100 }), os({ slots: 4 })).build(MESH),
      /flow "a to os" has a deadline of 100 µs and may take .*: 240 µs waiting for its slot/,
    ],
    [
      pair(os({ rate: 900 }), os({ slots: 1 })).build(channels({ ...queuing, deadline: 500 })),
      /flow "jobs" .*: [\d.]+ µs held back by its rate/,
    ],
    [
      pair(os({ priority: 2, period: 50 }), os({ priority: 1, period: 900 })).build(MESH),
      /flow "b to os" has no bound: "a" may take all the shared slots/,
    ],
    [
      pair().build({ mesh: { width: 3, height: 3, slotCycles: 100 }, channels: [{ ...sampling, period: 1 }] }),
      /channel "level" does not fit into the network: the link into 1,1/,
    ],
    [pair().build(channels(queuing)), /"jobs" is kept by the OS server, so "a" needs "uses/],
    [pair().build(channels({ ...sampling, to: 'bb' })), /unknown domain of a partition "bb"; did you mean "b"/],
    [pair().build(channels(sampling, sampling)), /two channels are named "level"/],
    [
      pair().build(channels(sampling, { ...sampling, name: 'other', port: 'level' })),
      /"a" would know two things by the name "level"/,
    ],
    [pair().build(channels({ ...sampling, bytes: 49 })), /bytes/],
    [pair(os({ slots: 1, rate: 100 })).build(MESH), /exactly one of slots, priority and rate/],
    [
      pair(os({ priority: 1, period: 900 }), os({ priority: 1, period: 900 })).build(MESH),
      /two clients of "os" have the priority 1/,
    ],
    [pair({ uses: { disk: { slots: 1 } } }).build(MESH), /unknown server "disk"/],
    [pair({ moveAt: 5000 }).build(MESH), /no spare stands by for it/],
    [pair({}, {}, new MeshBuilder()).build(MESH), /needs one server of the kind "os", and has 0/],
    [
      pair({}, {}, new MeshBuilder().server('os', { kind: 'os', slot: 10 }, [[0, 0]])).build(MESH),
      /a transaction of "os" may take \d+ µs, and its slots have 10/,
    ],
    [pair().build({ mesh: { width: 2, height: 1 } }), /n0-1 is at 0,1, outside the 2×1 mesh/],
    [pair().build({ mesh: { width: 9, height: 8 } }), /has 72 nodes, and there may be 64/],
    [pair().domain([1, 1], { name: 'c', program, instance: 'twin' }).build(MESH), /n1-1 and twin are both at 1,1/],
    [pair().build(channels({ ...sampling, period: 1e8, burst: 8 })), /period of the channel "level" times its burst/],
    [pair().build(MESH, { machine: { clockHz: 10e6 } }), /at 10 MHz needs mossca.bootMicroseconds=20000 or more/],
    [crowd(), /33 partitions, and there may be 32/],
  ])('%#', async (scenario, message) => {
    await expect(laboratory.build(scenario)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
