import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { CALLS, causesOf, findFault, metricsOf, SLEEPER, system } from './systems.js';

async function pair(scenario = CALLS) {
  return { with: await system(scenario), without: await system(scenario, 'audit=false') };
}

const hangsUnseen = ({ outcome, detected }) => outcome === 'hang' && !detected;
const REGISTERS = ['s0', 's1', 's2', 's3', 's4', 'a0', 'a4', 'a5'];

test('a system that is idle for many periods raises no alarm, and its sleeper is not woken early', async () => {
  const run = runWithFaults(await system(SLEEPER));
  expect(run.outcome).toBe('masked');
  expect(run.console).toContain('punctual 1');
  expect(metricsOf(run).recoveries).toEqual([]);
});

test('a call that waits for ever for a validation is a hang', async () => {
  // One of them holds the frame whose validated bit is about to be set.
  const runs = findFault(
    REGISTERS.map((name) => `reg,name=${name},bit=12,at=retainMapping,hit=6`),
    await pair(),
    hangsUnseen,
  );
  expect(runs.with.outcome).toBe('recovered');
  expect(causesOf(runs.with)).toEqual(['hang']);
});

test('a domain whose end never completes is a hang', async () => {
  // A grace period then waits for a hart that does not exist.
  const faults = [0, 4, 8].map((offset) => `mem,addr=rcu+${offset},bit=20,at=Rcu.reportQuiescent,hit=7`);
  const runs = findFault(faults, await pair(), hangsUnseen);
  expect(runs.with.outcome).toBe('recovered');
  expect(causesOf(runs.with)).toEqual(['hang']);
});

test('a thread whose timer was set wrongly sets it anew, with no reboot', async () => {
  const faults = [1, 2, 3].map((hit) => `reg,name=a2,bit=8,at=Timer.arm,hit=${hit}`);
  const runs = findFault(faults, await pair(SLEEPER), hangsUnseen);
  expect(runs.with.outcome).toBe('masked');
});
