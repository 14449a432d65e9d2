import { runWithFaults } from '@faultline/platform/faults';
import { BOARD } from '@faultline/platform/machine';
import { definePlugin } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { metricsOf } from '../src/metrics.js';
import { build, detectionsOf, linesOf, stepsOf } from './helpers.js';

const JOBS = 8;
const VCPU = { vcpu: { budget: 200, period: 1000 }, restart: 'never' };
const TASKS = [task('victim', JOBS, 4, VCPU), task('culprit', JOBS, 4, VCPU, { instance: 's1' })];

const STRAY_SCENARIO = sandboxes(2, [...TASKS, domain('partner', 'quest-v/hog')], {
  settings: { 'quest-v': { channels: [{ between: ['victim', 'partner'] }] } },
});

async function runStrayStore(addressIn, value, set = {}) {
  const stray = definePlugin({
    name: 'stray',
    root: import.meta.dirname,
    guest: { kernel: 'fixtures/stray-kernel.ts' },
    manifest: (_, place, image) => (place.kind === 'kernel' ? [addressIn(image), value] : undefined),
  });
  return runWithFaults(await build(STRAY_SCENARIO, { plugins: [stray], with: ['quest-v', 'stray'], set }));
}

const victimCode = ({ symbols }) => symbols.resolve('victim:filter').physicalAddress & ~3;

describe("a kernel's stray store", () => {
  test.each([
    ["another sandbox's memory", victimCode, 0],
    ["the monitor's image of another sandbox", (image) => image.region('quest-v:image-s0').start, 0],
    ['a channel that is not its own', (image) => image.region('quest-v:channel-0').start, 0],
    ["another hart's interrupt enables", () => BOARD.plic + 0x2000, 0],
    ["another hart's timer", () => BOARD.clint + 0x4000, 0],
    ['the power switch', () => BOARD.finisher, 0x5555],
  ])('to %s is stopped, and only its own sandbox restarts', async (_, addressIn, value) => {
    const run = await runStrayStore(addressIn, value);
    expect(detectionsOf(run)).toMatchObject([{ instance: 's1', cause: 'violation', plugin: 'quest-v' }]);
    expect(stepsOf(run)).toEqual(['restore-sandbox']);
    expect(metricsOf(run).sandboxes.s0).toMatchObject({ jobsOnTime: JOBS, restorations: 0 });
    expect(linesOf(run, 'probe-s1')).toHaveLength(1);
  });

  test("kills the other sandbox's task without isolation", async () => {
    const run = await runStrayStore(victimCode, 0, { 'quest-v.isolation': false });
    expect(run.events.find(({ kind }) => kind === 'domain-lost')?.domain).toBe('victim');
    expect(metricsOf(run).sandboxes.s0.jobsOnTime).toBeLessThan(JOBS);
  });
});

describe("a driver's DMA", () => {
  const scenario = (target) =>
    sandboxes(
      2,
      [
        { ...TASKS[0], settings: undefined, program: 'platform/periodic', args: [1, 16, 500], judge: undefined },
        domain('driver', './fixtures/stray-driver.ts', undefined, {
          instance: 's1',
          devices: ['disk'],
          args: [target],
        }),
      ],
      {
        requires: [],
        devices: [{ name: 'disk', type: 'block', size: '4K' }],
      },
    );

  async function runAimed(plugins) {
    const { regions } = await build(scenario(0), { with: plugins });
    return runWithFaults(
      await build(scenario(regions.find(({ name }) => name === 'victim:text').start), { with: plugins }),
    );
  }

  test('to its own memory is carried out, though it polls', async () => {
    expect(linesOf(runWithFaults(await build(scenario(0))), 'driver')).toEqual(['read 513']);
  });

  test('to another sandbox is refused, and ends the driver', async () => {
    const run = await runAimed(['quest-v']);
    expect(detectionsOf(run)[0]).toMatchObject({ instance: 's1', cause: 'violation', scope: 'domain' });
    expect(run.events.filter(({ kind }) => kind === 'domain-lost').map((event) => event.domain)).toEqual(['driver']);
    expect(linesOf(run, 'victim')).toHaveLength(16);
  });

  test('overwrites the other sandbox without the monitor', async () => {
    const run = await runAimed(['none']);
    expect(run.events.find(({ kind }) => kind === 'domain-lost')?.domain).toBe('victim');
  });
});
