import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { domain, sandboxes } from '../src/experiments/scenarios.js';
import { JOBS, measureTask, storm } from '../src/experiments/temporal-isolation.js';
import { recordTimeline } from '../src/experiments/timeline.js';
import { build, detectionsOf, laboratory } from './helpers.js';

const FRAMES = 12;

function sharedCard(filters) {
  const domains = [0, 1].flatMap((index) => {
    const [driver, echo, instance] = [`driver${index}`, `echo${index}`, `s${index}`];
    const clients = filters ? { [echo]: 2 + index } : undefined;
    return [
      domain(
        driver,
        'platform/driver',
        { vcpu: { kind: 'io', budget: 2000, period: 10_000 }, clients, restart: 'never' },
        { instance, devices: ['net'], awaited: false },
      ),
      domain(
        echo,
        'platform/echo',
        { vcpu: { budget: 200, period: 1000 + 500 * index }, restart: 'never' },
        { instance, args: [driver] },
      ),
    ];
  });
  const options = { frames: FRAMES, addresses: 2 };
  return sandboxes(2, domains, { devices: [{ name: 'net', type: 'network', peer: 'quest-v/traffic', options }] });
}

async function runCard(filters) {
  const system = await build(sharedCard(filters));
  const { observation } = recordTimeline(system, 5_000_000);
  const measured = (instance, name) =>
    system.events(observation.records).filter((event) => event.instance === instance && event.name === name);
  return { peer: observation.peers.net, exitCode: observation.exitCode, measured };
}

test("two sandboxes share a card, each filters the other's frames, and each driver takes its client's period", async () => {
  const { peer, exitCode, measured } = await runCard(true);
  expect(exitCode).toBe(0);
  expect(peer).toMatchObject({ replies: [FRAMES / 2, FRAMES / 2], wrongFrames: 0 });
  for (const index of [0, 1]) {
    expect(measured(`s${index}`, 'filtered').length).toBeGreaterThanOrEqual(FRAMES / 2);
    expect(measured(`s${index}`, 'inherited-period').map(({ detail }) => detail)).toEqual([1000 + 500 * index]);
  }
});

test('without demultiplexing both answer every frame', async () => {
  expect((await runCard(false)).peer.wrongFrames).toBe(FRAMES);
});

test('a task keeps its deadlines in an interrupt storm only with VCPUs', async () => {
  expect((await measureTask(laboratory, storm(true, 2))).jobsOnTime).toBe(JOBS);
  expect((await measureTask(laboratory, storm(true, 10, true))).jobsOnTime).toBe(JOBS);
  expect((await measureTask(laboratory, storm(false, 10))).jobsOnTime).toBeLessThan(JOBS / 2);
});

test("the platform's drivers give the same disk and replies through the monitor", async () => {
  const observe = async (plugins) => {
    const system = await build('platform/io', { with: plugins });
    return { system, observation: recordTimeline(system, 50_000_000).observation };
  };
  const [bare, sandboxed] = [await observe(['none']), await observe(['quest-v'])];
  const judgement = sandboxed.system.judge(sandboxed.observation, bare.observation);
  expect(judgement).toMatchObject({ wrong: false, missing: false, probePassed: true, exitMatches: true });
  expect(detectionsOf(runWithFaults(sandboxed.system))).toEqual([]);
});
