import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { chainScenario, outputPhases } from '../src/experiments/jitter.js';
import { observeMesh } from '../src/flows.js';
import { MeshBuilder } from '../src/scenarios/builder.js';
import { build, kill, linesOf, MESH, stepsOf, withOs } from './helpers.js';

const program = './fixtures/guest/client.ts';
const [WRITER, READER, COUNTING, RIVALS] = [0, 1, 2, 5];

test('ports: the latest sample with its validity, queued messages in order, and refusals', async () => {
  const uses = { os: { slots: 1 } };
  const scenario = withOs()
    .server('io', { kind: 'io' }, [[2, 0]])
    .domain(
      [0, 1],
      { name: 'writer', program, args: [WRITER] },
      { uses: { ...uses, io: { slots: 1, inputs: [0], outputs: [2] } } },
    )
    .domain([1, 1], { name: 'reader', program, args: [READER] }, { uses })
    .domain([2, 2], { name: 'onlooker', program, args: [READER] })
    .build({
      ...MESH,
      channels: [
        {
          kind: 'sampling',
          name: 'level',
          from: 'writer',
          to: ['reader', 'onlooker'],
          bytes: 4,
          period: 1000,
          burst: 2,
          refresh: 2000,
        },
        { kind: 'queuing', name: 'jobs', from: 'writer', to: 'reader', bytes: 4, messages: 2 },
      ],
    });
  const run = runWithFaults(await build(scenario));
  expect(linesOf(run, 'writer')).toEqual([
    'wrong direction -4',
    'unknown -4',
    'sample 0',
    'sample 0',
    'sample 2',
    'job 0',
    'job 0',
    'job 2',
    'own job -5',
    'own line 0',
    'other line 4',
    'too late 6',
    'end 0',
  ]);
  expect(linesOf(run, 'reader')).toEqual(['nothing yet 1', 'valid 2', 'stale 2', 'job 1', 'job 2', 'end 0']);
  expect(linesOf(run, 'onlooker')).toEqual(['nothing yet 1', 'valid 2', 'stale 2', 'end 0']);
});

describe('a server of your own', () => {
  function counting(
    clients,
    tiles = [
      [1, 0],
      [2, 0],
    ],
  ) {
    const mesh = new MeshBuilder()
      .server('os', { kind: 'os' }, [[0, 0]])
      .server('counter', { kind: 'own' }, tiles, './fixtures/guest/counter.ts');
    clients.forEach(([name, operation, calls, access], index) =>
      mesh.domain([index, 2], { name, program, args: [COUNTING, operation, calls] }, { uses: { counter: access } }),
    );
    return mesh.build(MESH, { limitCycles: 1_500_000 });
  }
  const counts = (run, name) =>
    linesOf(run, name)
      .slice(0, -1)
      .map((line) => Number(line.split(' ')[1]));
  const replyCycles = (run, name) => run.deliveries.filter(({ to }) => to === name).map(({ sent }) => sent);
  const gaps = (cycles) => cycles.slice(1).map((cycle, index) => cycle - cycles[index]);

  test('keeps each client to its slots, its priority or its rate', async () => {
    const run = observeMesh(
      await build(
        counting([
          ['slotted', 0, 8, { slots: 3 }],
          ['rated', 0, 4, { rate: 600 }],
          ['urgent', 0, 4, { priority: 1, period: 500 }],
        ]),
      ),
    );
    const slotsInRound = (name) => new Set(replyCycles(run, name).map((cycle) => (cycle / 4000) % 4));
    expect(slotsInRound('rated').size).toBe(1);
    expect(slotsInRound('urgent')).toEqual(slotsInRound('rated'));
    expect(
      [...slotsInRound('slotted')].filter((slot) => !Number.isInteger(slot) || slotsInRound('rated').has(slot)),
    ).toEqual([]);
    expect(Math.min(...gaps(replyCycles(run, 'rated')))).toBeGreaterThanOrEqual(60_000);
    // Both first ask at the same time.
    expect(replyCycles(run, 'urgent')[0]).toBeLessThan(replyCycles(run, 'rated')[0]);
  });

  const pair = (tiles) =>
    counting(
      [
        ['slow', 1, 1, { slots: 1 }],
        ['quick', 0, 20, { slots: 1 }],
      ],
      tiles,
    );

  test('serves others while a long operation waits as a continuation', async () => {
    expect(counts(runWithFaults(await build(pair())), 'slow')[0]).toBeGreaterThan(4);
  });

  test('carries out each request exactly once across a fail-over, whenever it dies', async () => {
    const system = await build(pair());
    for (let cycle = 450_000; cycle < 466_000; cycle += 1300) {
      const run = runWithFaults(system, kill(system, 'counter', cycle));
      expect(counts(run, 'quick')).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));
      expect(stepsOf(run)).toContain('take-over');
    }
    const alone = await build(pair([[1, 0]]));
    expect(runWithFaults(alone, kill(alone, 'counter', 450_000)).survived).toBe(false);
  });
});

test("the I/O server takes the network's and its own jitter out of an output", async () => {
  const jitter = async (shaped) => {
    const phases = outputPhases(await build(chainScenario(shaped)));
    expect(phases).toHaveLength(24);
    return Math.max(...phases) - Math.min(...phases);
  };
  expect(await jitter(true)).toBeLessThan(1000);
  expect(await jitter(false)).toBeGreaterThan(7000);
});

test('two processes that read one line are both answered, whenever the I/O server dies', async () => {
  const scenario = withOs()
    .server('io', { kind: 'io' }, [
      [2, 0],
      [2, 1],
    ])
    .domain([0, 1], { name: 'app', program, args: [RIVALS] }, { uses: { io: { slots: 1, inputs: [0] } } })
    // At this clock a conversion lasts several slots.
    .build(MESH, { machine: { clockHz: 400e6 }, limitCycles: 4_000_000 });
  const system = await build(scenario);
  for (let cycle = 1_212_000; cycle <= 1_224_000; cycle += 4000) {
    const run = runWithFaults(system, kill(system, 'io', cycle));
    expect(stepsOf(run)).toContain('take-over');
    expect(linesOf(run, 'app')).toEqual(['answered 0', 'answered 0']);
  }
});
