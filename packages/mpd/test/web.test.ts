import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { exportImage } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import { QEMU, runOnQemu } from '../../../testing/qemu.js';
import { scratchFolder } from '../../../testing/scratch.js';
import { requireTool } from '../../../testing/tools.js';
import { runStress, stressSystem } from '../src/experiments/stress.js';
import { runWeb, settledWindows } from '../src/experiments/web-run.js';
import { sumOf } from '../src/metrics.js';
import { webScenario } from '../src/web/scenario.js';
import { component, laboratory, storyOf, victim } from './harness.js';

test('the adaptive policy keeps to its budget cheaply, and exposes less than one that only merges', async () => {
  const adaptive = runWeb(await laboratory.build('mpd/web'));
  const merging = runWeb(await laboratory.build('mpd/web', { set: ['mpd.policy=merge-only'] }));
  const exposureOf = (run) => settledWindows(run).map((windows) => windows.at(-1).exposure);
  expect(adaptive.peer).toMatchObject({ answered: 800, broken: 0 });
  expect(adaptive.windows[0].isolationCycles / adaptive.windows[0].cycles).toBeGreaterThan(0.1);
  for (const { isolationCycles, cycles } of settledWindows(adaptive).flat()) {
    expect(isolationCycles / cycles).toBeLessThanOrEqual(0.1);
  }
  expect(sumOf(exposureOf(adaptive), Number)).toBeLessThan(sumOf(exposureOf(merging), Number));
  expect(sumOf(adaptive.windows, ({ policyCycles }) => policyCycles) / adaptive.machine.cycle).toBeLessThan(0.01);
});

test('random merges and splits on four harts break nothing and leak nothing', async () => {
  const result = runStress(await stressSystem(laboratory, 6));
  expect(result).toMatchObject({ replies: 30, brokenConnections: 0, failures: 0, staleMappings: 0, leakedFrames: 0 });
  expect(result.operations).toBeGreaterThan(300);
});

test('random merges and splits break nothing on QEMU, which has real TLBs', async (context) => {
  requireTool(context, QEMU);
  const clients = ['one', 'two', 'three'].map((name) => ({
    ...component('adder', { uses: ['victim.double'] }),
    name,
  }));
  const system = await laboratory.build(
    { machine: { harts: 4 }, plugins: ['mpd'], domains: [...clients, victim()] },
    { set: ['mpd.policy=random', 'mpd.periodMicroseconds=5000'] },
  );
  const folder = scratchFolder();
  exportImage(system, join(folder, 'image.elf'));
  const { exitCode, console } = await runOnQemu(join(folder, 'image.elf'), { harts: 4 });
  expect(exitCode).toBe(0);
  expect(console.match(/right in both modes/g)).toHaveLength(3);
  expect(console).not.toContain('wrong');
});

describe('recovery', () => {
  const scenario = webScenario({ requests: 12, intervalCycles: 40_000 });
  const built = {};
  const system = (policy, plugin = 'mpd') =>
    (built[policy + plugin] ??= laboratory.build(scenario, {
      with: [plugin],
      set: [`mpd.policy=${policy}`, 'mpd.periodMicroseconds=4000'],
    }));
  const crash = (place) => `reg,name=pc,bit=29,at=${place},hit=9`;

  test.each([
    'scheduler:block',
    'events:trigger',
    'vnic:transmit',
    'tcp:write',
    'fd:read',
    'http:write',
    'async-a:reply',
    'cgi-a:countPrimes',
  ])('a crash in %s restarts that component alone, and is fatal without the mechanism', async (place) => {
    const result = runWithFaults(await system('isolated'), crash(place));
    expect([result.outcome, result.metrics.mpd.restarts]).toEqual(['recovered', [[place.split(':')[0]]]]);
    expect(runWithFaults(await system('isolated', 'none'), crash(place)).survived).toBe(false);
  });

  test('the thread that was inside is unwound, and its stub tries again', async () => {
    const result = runWithFaults(await system('isolated'), crash('ip:transmit'));
    expect(storyOf(result)).toEqual(expect.arrayContaining(['detected ip', 'contain', 'unwind', 'restart']));
    expect(result.outcome).toBe('recovered');
  });

  test('a crash restarts all that share the protection domain', async () => {
    const result = runWithFaults(await system('merged'), crash('http:write'));
    expect(result.outcome).toBe('recovered');
    expect(result.metrics.mpd.restarts[0]).toHaveLength(17);
    expect(result.metrics.mpd.restarts[0]).not.toContain('printer');
  });

  test('a domain that is no component restarts as a whole', async () => {
    const fault = 'reg,name=pc,bit=29,at=kmeans1:Line.text,hit=3';
    const [guarded, bare] = [
      await laboratory.build('platform/smp', { with: ['mpd'] }),
      await laboratory.build('platform/smp'),
    ];
    expect(runWithFaults(guarded, fault)).toMatchObject({
      outcome: 'recovered',
      metrics: { mpd: { restarts: [['kmeans1']] } },
    });
    expect(runWithFaults(bare, fault)).toMatchObject({ outcome: 'degraded', lost: ['kmeans1'] });
  });
});
