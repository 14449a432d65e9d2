import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { isExactlyOnce, recoveryOf } from '../src/experiments/cascades.js';
import { build, BUSY, eventsOf, killInUserMode, metricsOf } from './harness.js';

/** `faultline reproduce csr` tries every instruction. */
const SWEEP_POINTS = 40;

describe.for(['software', 'device'])('with the %s FDU and transactions', (fdu) => {
  async function firstFailure() {
    const system = await build(BUSY, ['csr'], `csr.fdu=${fdu}`, 'csr.htm=true');
    const run = killInUserMode(system, 2);
    const recovery = recoveryOf(run);
    const andAt = (cycle) =>
      runWithFaults(system, [run.injections[0].fault, `core,hart=${recovery.designated},cycle=${cycle}`]);
    return { ...recovery, andAt };
  }

  test('a designated core that dies before it acknowledges is followed by a double recovery', async () => {
    const { designated, acknowledgedCycle, andAt } = await firstFailure();
    const run = andAt(acknowledgedCycle - 1);
    const [first, second] = metricsOf(run).removals;
    expect([first.hart, second.hart]).toEqual([2, designated]);
    expect(first.designated).toBe(second.designated);
    expect(isExactlyOnce(run, 2)).toBe(true);
    expect(run.survived).toBe(true);
  });

  test('one that dies afterwards has its tasklets taken over, with no second report', async () => {
    const { designated, andAt } = await firstFailure();
    const system = await build(BUSY, ['csr'], `csr.fdu=${fdu}`, 'csr.htm=true');
    const marked = eventsOf(killInUserMode(system, 2), 'step').find(({ name }) => name === 'mark-faulty');
    const run = andAt(marked.cycle);
    const ofFirst = eventsOf(run, 'step').filter(({ detail }) => detail === 2);
    expect(ofFirst.filter(({ hart }) => hart === designated).at(-1).name).toBe('acknowledged');
    expect(ofFirst.filter(({ name }) => name === 'reported')).toHaveLength(1);
    expect(isExactlyOnce(run, 2)).toBe(true);
    expect(run.survived).toBe(true);
  });

  test('each step takes effect exactly once, wherever in the recovery the designated core dies', async () => {
    const { reportedCycle, endCycle, andAt } = await firstFailure();
    const stride = Math.floor((endCycle - reportedCycle) / SWEEP_POINTS);
    for (let cycle = reportedCycle + 1; cycle <= endCycle; cycle += stride) {
      const run = andAt(cycle);
      expect([isExactlyOnce(run, 2), run.survived], `at cycle ${cycle}`).toEqual([true, true]);
    }
  });

  test('harts that are killed one by one leave the last to finish the work', async () => {
    const system = await build(BUSY, ['csr'], `csr.fdu=${fdu}`, 'csr.htm=true');
    const run = runWithFaults(system, 'core,hart=0,cycle=200000; core,hart=1,after=400000; core,hart=2,after=400000');
    expect(isExactlyOnce(run, 3)).toBe(true);
    expect(run).toMatchObject({ survived: true, exitCode: 0 });
    expect(run.events.at(-1).hart).toBe(3);
  });
});

test.for([
  [32, 13, 'software'],
  [64, 45, 'device'],
])('%i harts go on without hart %i, found by the %s FDU', async ([harts, hart, fdu]) => {
  const system = await build({ ...BUSY, machine: { harts } }, ['csr'], `csr.fdu=${fdu}`, 'csr.htm=true');
  const run = runWithFaults(system, `core,hart=${hart},cycle=300000; core,hart=1,after=0`);
  expect(isExactlyOnce(run, 2)).toBe(true);
  expect(run.survived).toBe(true);
});
