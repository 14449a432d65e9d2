import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { COMPONENT_FAULT, JOBS, largeComponent, recoveryCycles } from '../src/experiments/budgeted-recovery.js';
import { measureContainment } from '../src/experiments/containment.js';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { metricsOf } from '../src/metrics.js';
import { build, detectionsOf, laboratory, linesOf, stepsOf } from './helpers.js';

const SCENARIO = 'quest-v/sandboxes';
const KERNEL_TRAP = 'reg,name=pc,bit=28,at=s1:handleHypercall,hit=300';
const SERVICE_TRAP = 'reg,name=pc,bit=28,at=echo:reply,hit=8';
const DRIVER_TRAP = 'reg,name=pc,bit=28,at=driver1:NetworkBackEnd.submit,hit=8';
const DEAD_HART = 'core,hart=1,cycle=800000';
const VCPU = { vcpu: { budget: 200, period: 1000 } };
const LOCAL = { 'quest-v.recovery': 'local' };
const CHECKPOINTS = { ...LOCAL, 'quest-v.checkpointMicroseconds': 5000 };

const run = async (fault, overrides = {}) => runWithFaults(await build(SCENARIO, overrides), fault);
const jobsElsewhere = (result) => ['s0', 's2', 's3'].map((name) => metricsOf(result).sandboxes[name].jobsOnTime);

/** A lock that looks held by a hart that does not exist: the kernel spins for good, with interrupts off. */
const STUCK_LOCK = 'mem,addr=s1:kernelConsole,bit=4,cycle=850000';

describe.each([
  ['a kernel trap', KERNEL_TRAP, 'kernel-trap', ['fail-over', 'restore-sandbox'], 'recovered'],
  ['a kernel that hangs', STUCK_LOCK, 'hang', ['fail-over', 'restore-sandbox'], 'recovered'],
  ['a trap in the service', SERVICE_TRAP, 'domain-trap', ['fail-over', 'restore-component'], 'recovered'],
  ['a trap in the driver', DRIVER_TRAP, 'domain-trap', ['restore-component'], 'recovered'],
  ['a dead hart', DEAD_HART, 'hart-dead', ['fail-over'], 'degraded'],
])('%s in s1', (_, fault, cause, steps, outcome) => {
  test('is detected and survived, and no other sandbox misses a deadline', async () => {
    const result = await run(fault);
    expect(detectionsOf(result).map((event) => event.cause)).toEqual([cause]);
    expect(stepsOf(result)).toEqual(steps);
    expect(result).toMatchObject({ outcome, survived: true });
    expect(linesOf(result, steps[0] === 'fail-over' ? 'replica' : 'echo')).toEqual(['requests 30']);
    expect(jobsElsewhere(result)).toEqual([16, 16, 8]);
  });

  test('ends the service without recovery', async () => {
    expect(metricsOf(await run(fault, { with: ['none'] })).services.net.answered).toBeLessThan(30);
  });
});

test('the fault-free run has no alarm and no late job', async () => {
  const result = await run();
  expect(detectionsOf(result)).toEqual([]);
  expect(Object.values(metricsOf(result).sandboxes).map(({ jobsOnTime }) => jobsOnTime)).toEqual([16, 16, 16, 8]);
});

test('the service goes back to the restored sandbox when the replica fails in its turn', async () => {
  const result = await run(`${SERVICE_TRAP}; reg,name=pc,bit=28,at=replica:reply,hit=8`);
  expect(metricsOf(result).sandboxes).toMatchObject({ s1: { takeovers: 1 }, s2: { takeovers: 1 } });
  expect(linesOf(result, 'echo')).toEqual(['requests 30']);
  expect(result.outcome).toBe('recovered');
});

test('a replica stands by, and a dead hart is seen, after the other sandboxes have done their own work', async () => {
  const server = (name, settings, rest) => domain(name, 'platform/periodic', settings, { args: [1, 16, 500], ...rest });
  const domains = [
    task('task', 1, 4, VCPU),
    server('service', VCPU, { instance: 's1' }),
    task('neighbour', 1, 4, VCPU, { instance: 's2' }),
    server('standby', { replicaOf: 'service' }, { instance: 's2', start: false, output: 'service' }),
  ];
  const system = await build(sandboxes(3, domains));
  expect(runWithFaults(system).exitCode).toBe(0);
  const result = runWithFaults(system, 'core,hart=1,cycle=600000');
  expect(stepsOf(result)).toEqual(['fail-over']);
  expect(linesOf(result, 'standby')).toHaveLength(16);
  const unreplicated = runWithFaults(await build(sandboxes(2, domains.slice(0, 2))), 'core,hart=1,cycle=600000');
  expect(unreplicated).toMatchObject({ outcome: 'degraded', lost: ['service', 'recovery-s1'] });
});

test('a hart that dies with the interrupt of a shared device claimed does not take it from the replica', async () => {
  const result = await run('core,hart=1,at=monitor:SharedDevice.acknowledge,hit=10');
  expect(stepsOf(result)).toEqual(['fail-over']);
  expect(metricsOf(result).services.net.answered).toBe(30);
});

test('checkpoints wait for slack, and so cost no deadline', async () => {
  for (const period of [2300, 5000]) {
    const { sandboxes } = metricsOf(
      await run(undefined, { set: { ...LOCAL, 'quest-v.checkpointMicroseconds': period } }),
    );
    expect(sandboxes.s1.checkpoints).toBeGreaterThan(2);
    expect(Object.values(sandboxes).map(({ jobsOnTime }) => jobsOnTime)).toEqual([16, 16, 16, 8]);
  }
});

test('a task that falls silent is found by its own heartbeat', async () => {
  const system = await build(SCENARIO);
  // One of the registers that live across its sleep is the high word of a time.
  const results = ['s0', 's1', 's2', 's3', 's4', 's5', 's6', 's7'].map((name) =>
    runWithFaults(system, `reg,name=${name},bit=24,at=control1:filter,hit=3`),
  );
  const silent = results.find((result) => detectionsOf(result)[0]?.cause === 'hang');
  expect(detectionsOf(silent)).toMatchObject([{ scope: 'domain', instance: 's1' }]);
  expect(silent.outcome).toBe('recovered');
});

test('local recovery restores the sandbox with its service, and takes longer than remote', async () => {
  const [local, remote] = [await run(KERNEL_TRAP, { set: LOCAL }), await run(KERNEL_TRAP)];
  expect(stepsOf(local)).toEqual(['restore-sandbox']);
  expect(local.outcome).toBe('recovered');
  expect(metricsOf(local).services.net.longestGapCycles).toBeGreaterThan(
    metricsOf(remote).services.net.longestGapCycles,
  );
});

test('restoring repairs damaged code, and a sandbox that keeps failing is given up', async () => {
  const damage = (hit) =>
    [0, 1, 2, 3, 4, 5, 6, 7]
      .map((bit) => `mem,addr=s1:userTrapEntry,bit=${bit},at=s1:handleHypercall,hit=${hit}`)
      .join(';');
  expect((await run(damage(200), { set: LOCAL })).outcome).toBe('recovered');
  const result = await run(
    [200, 210, 220, 230, 240].map((hit) => `reg,name=pc,bit=28,at=s1:handleHypercall,hit=${hit}`).join(';'),
  );
  expect(metricsOf(result).sandboxes.s1.restorations).toBe(4);
  expect(result).toMatchObject({ outcome: 'degraded', survived: true });
});

test('a sandbox goes back to its checkpoint, and afresh if it fails again', async () => {
  const once = await run(KERNEL_TRAP, { set: CHECKPOINTS });
  expect(stepsOf(once)).toEqual(['restore-checkpoint', 'restore-component']);
  expect(once.outcome).toBe('recovered');
  const twice = await run(`${KERNEL_TRAP}; reg,name=pc,bit=28,at=s1:handleHypercall,hit=400`, { set: CHECKPOINTS });
  expect(stepsOf(twice).at(-1)).toBe('restore-sandbox');
  expect(twice.outcome).toBe('recovered');
});

test('a component that is rolled back repeats less of its work than one that starts afresh', async () => {
  const linesAfter = async (restart) => {
    const worker = domain('worker', 'platform/periodic', { restart }, { args: [1, 16, 500] });
    const system = await build(sandboxes(1, [worker]), { set: CHECKPOINTS });
    const result = runWithFaults(system, 'reg,name=pc,bit=28,at=worker:Line.text,hit=27');
    expect(result.outcome).toBe('recovered');
    expect(stepsOf(result)).toEqual([restart === 'afresh' ? 'restore-component' : 'roll-back-component']);
    return linesOf(result, 'worker').length;
  };
  expect(await linesAfter('checkpoint')).toBeLessThan(await linesAfter('afresh'));
});

test("a recovery that spans several budget periods costs its hart's other task no deadline", async () => {
  const result = runWithFaults(await build(largeComponent(128)), COMPONENT_FAULT);
  expect(result.outcome).toBe('recovered');
  expect(recoveryCycles(result)).toBeGreaterThan(200_000);
  expect(metricsOf(result).sandboxes.s0.preemptions).toBeGreaterThan(2);
  expect(metricsOf(result).sandboxes.s0.jobsLate).toBe(0);
  expect(linesOf(result, 'neighbour')).toHaveLength(JOBS);
});

test("a sample of faults in s1's kernel stays there", async () => {
  const { sandbox } = await measureContainment(laboratory, await build(SCENARIO), {
    faults: 'reg',
    where: 's1',
    samples: 150,
    seed: 1,
  });
  expect(sandbox.detected).toBeGreaterThan(5);
  expect(sandbox).toMatchObject({ escaped: 0, servesAgain: sandbox.detected });
});
