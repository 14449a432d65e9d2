import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { observeMesh } from '../src/flows.js';
import { build, kill, linesOf, MESH, stepsOf, withOs } from './helpers.js';

const program = './fixtures/guest/objects.ts';
const [NO_ACTION, NOT_AVAILABLE, INVALID_PARAM, INVALID_CONFIG, INVALID_MODE, TIMED_OUT] = [1, 2, 3, 4, 5, 6];
const GIVER = [
  `give full ${NOT_AVAILABLE}`,
  `give long ${INVALID_PARAM}`,
  'give blocked 0',
  'give signal 0',
  `give overflow ${NO_ACTION}`,
];
const TAKER = [
  `take empty -${NOT_AVAILABLE}`,
  `take late -${TIMED_OUT}`,
  'take waited 11',
  'take held and waiting 21',
  'take next 12',
  'take next 13',
  'take next 14',
  'take board 21',
  'take again 21',
  'take semaphore 0',
  `take cleared -${NOT_AVAILABLE}`,
  'take event 0',
  'take still up 0',
  `take down ${TIMED_OUT}`,
  `take wrong kind ${INVALID_PARAM}`,
  'take board bytes 4',
  'take semaphore value 1',
  'take event state 0',
  'take same buffer 1',
  `take no buffer -${INVALID_CONFIG}`,
  `take too late to create -${INVALID_MODE}`,
];

function expectScript(run) {
  const lines = linesOf(run, 'giver|taker|both');
  expect(lines.filter((line) => line.startsWith('give'))).toEqual(GIVER);
  expect(lines.filter((line) => line.startsWith('take'))).toEqual(TAKER);
}

function acrossNodes() {
  const [partition, settings] = ['pair', { partition: 'pair', processes: 1, uses: { os: { slots: 1 } } }];
  const objects = [
    { kind: 'buffer', name: 'buffer', partition, bytes: 4, messages: 2 },
    { kind: 'blackboard', name: 'board', partition, bytes: 4 },
    { kind: 'semaphore', name: 'semaphore', partition, value: 0, max: 1 },
    { kind: 'event', name: 'event', partition },
  ];
  return withOs()
    .domain([0, 1], { name: 'giver', program, args: [1] }, settings)
    .domain([2, 2], { name: 'taker', program, args: [2] }, settings)
    .build({ ...MESH, objects }, { limitCycles: 2_000_000 });
}

test('the stub serves buffers, blackboards, semaphores and events on its own node, with no packet', async () => {
  const scenario = withOs()
    .domain([0, 1], { name: 'both', program, args: [3] })
    .spare([2, 2], [])
    .build(MESH);
  const run = observeMesh(await build(scenario));
  expectScript(run);
  expect(run.deliveries.filter(({ from }) => from === 'both')).toEqual([]);
});

test('the same program gives the same results across the nodes of a partition', async () => {
  const run = observeMesh(await build(acrossNodes()));
  expectScript(run);
  expect(run.flows.map(({ name, messages }) => [name, messages > 9])).toEqual([
    ['giver to os', true],
    ['taker to os', true],
  ]);
});

test.each([
  ['a receiver waits', 380_000],
  ['a sender waits at a full buffer', 600_000],
  ['a reader waits at the blackboard', 850_000],
  ['a process waits at the semaphore', 950_000],
])("the replica has the OS server's objects and continuations when that dies while %s", async (_, cycle) => {
  const system = await build(acrossNodes());
  const run = runWithFaults(system, kill(system, 'os', cycle));
  expect(run.outcome).toBe('recovered');
  expect(stepsOf(run)).toEqual(['cut-off', 'take-over', 'power-off']);
  expectScript(run);
});
