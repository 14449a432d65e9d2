import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { metricsOf } from '../src/metrics.js';
import { build, causesOf, linesOf, MESH, stepsOf, withOs } from './helpers.js';

const [SCHEDULING, ERRORS, HANG, MODES, CONTENTION, LOCKING, PATIENCE] = [0, 1, 2, 3, 4, 5, 6];

async function run(script, settings, overrides) {
  const scenario = withOs()
    .domain(
      [0, 1],
      { name: 'app', program: './fixtures/guest/processes.ts', args: [script] },
      { processes: 6, ...settings },
    )
    .spare([2, 2])
    .build(MESH, { limitCycles: 2_000_000 });
  return runWithFaults(await build(scenario, overrides));
}

test('processes run by priority, and can be suspended, stopped, started again and released periodically', async () => {
  expect(linesOf(await run(SCHEDULING), 'app')).toEqual([
    'running 1',
    'suspended 0',
    'resumed 1',
    'stopped 0',
    'stopped again 1',
    'locked 0',
    'urgent 0',
    'urgent 0',
    'preempted 0',
    'through 4',
    'through 3',
    'last 0',
    'tick 4',
    'tick 4',
  ]);
});

test('the error handler hears of a missed deadline, an application error and a trap, which stops that process alone', async () => {
  const result = await run(ERRORS, { health: { deadlineMissed: 'handler', memoryViolation: 'handler' } });
  expect(linesOf(result, 'app')).toEqual(['error 1', 'error 11', 'went on 0', 'error 21']);
  expect(metricsOf(result).members.app).toMatchObject({ starts: 1, deadlineMisses: 1 });
});

test('a partition that keeps trapping is loaded again, then moved to the spare, and in the end given up', async () => {
  const result = await run(ERRORS, { health: { applicationError: 'ignore' } });
  expect(metricsOf(result).members.app).toMatchObject({ starts: 6, node: 'n2-2' });
  expect(stepsOf(result)).toEqual(['cut-off', 'relocate', 'power-off', 'cut-off', 'power-off']);
  expect(result.exitCode).toBe(0);
});

test('the health monitor can stop a partition for good', async () => {
  const result = await run(ERRORS, { health: { deadlineMissed: 'stop' } });
  expect(causesOf(result)).toEqual(['missed-deadline']);
  expect(linesOf(result, 'app')).toEqual([]);
  expect(metricsOf(result).members.app.starts).toBe(1);
  expect(result.exitCode).toBe(0);
});

test('a silent partition on a healthy node is restarted, and hangs for good if the health monitor is patient', async () => {
  const result = await run(HANG);
  expect(causesOf(result)).toEqual(['hang']);
  expect(linesOf(result, 'app')).toEqual(['alive 0']);
  expect((await run(HANG, {}, { set: ['mossca.silenceMicroseconds=1000000'] })).outcome).toBe('hang');
});

test('a partition can ask for a cold start, and to be stopped', async () => {
  const result = await run(MODES);
  const [coldStart, normal] = [1, 2];
  const messages = result.events.filter(({ name }) => name === 'message').map(({ detail }) => detail);
  expect(messages).toEqual([coldStart, normal, coldStart, normal]);
  expect(linesOf(result, 'app')).toEqual([]);
  expect(result.exitCode).toBe(0);
});

test('a process that is preempted inside the stub loses nothing, and gets its own priority back', async () => {
  expect(linesOf(await run(CONTENTION), 'app')).toEqual(['interfered 0', 'signals 2050']);
});

test('the preemption lock ends with its holder, and outlasts a change of priority', async () => {
  expect(linesOf(await run(LOCKING), 'app')).toEqual(['level 1', 'locked 0', 'urgent 0', 'level 0']);
});

test("a time-out beyond the clock's range does not run out at once", async () => {
  const result = await run(PATIENCE);
  expect([linesOf(result, 'app'), result.exitCode]).toEqual([['waited 0'], 0]);
});
