import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { exportImage } from '@faultline/platform/system';
import { describe, expect, test } from 'vitest';
import { QEMU, runOnQemu } from '../../../testing/qemu.js';
import { scratchFolder } from '../../../testing/scratch.js';
import { requireTool } from '../../../testing/tools.js';
import { build, BUSY, EARLY_CYCLE, eventsOf, killInUserMode, metricsOf } from './harness.js';

const PERIOD_CYCLES = 100_000;

function runOnce(system) {
  const machine = system.createMachine();
  system.run(machine, { untilCycle: 5_000_000 });
  return { machine, events: system.events(machine.traceRecords()) };
}

describe.for(['software', 'device'])('the %s FDU', (fdu) => {
  const option = `csr.fdu=${fdu}`;

  test.for([0, 1, 2, 3])('finds hart %i after two missed beats, and designates another socket', async (hart) => {
    const run = killInUserMode(await build(BUSY, ['csr'], option, 'csr.socketHarts=2'), hart);
    expect(run).toMatchObject({ outcome: 'degraded', survived: true });
    const { removals } = metricsOf(run);
    expect(removals).toMatchObject([{ hart, designated: hart < 2 ? 2 : 0 }]);
    const periods = (removals[0].reportedCycle - run.injections[0].cycle) / PERIOD_CYCLES;
    expect(periods).toBeGreaterThan(1.4);
    expect(periods).toBeLessThan(3.6);
  });

  test('finds harts that die together, and one that dies before it has booted', async () => {
    const system = await build(BUSY, ['csr'], option, 'csr.socketHarts=2');
    const run = runWithFaults(system, `core,hart=3,cycle=0; core,hart=1,cycle=${EARLY_CYCLE}; core,hart=2,after=0`);
    expect(
      eventsOf(run, 'recovered')
        .map(({ detail }) => detail)
        .sort(),
    ).toEqual([1, 2, 3]);
    expect(run.survived).toBe(true);
  });

  test('removes a hart that another detector has found faulty', async () => {
    const { machine, events } = runOnce(await build(BUSY, ['csr', 'accuser'], option, 'csr.htm=true'));
    expect(events.find(({ kind }) => kind === 'detected').plugin).toBe('accuser');
    expect(events.filter(({ kind }) => kind === 'recovered')).toMatchObject([{ plugin: 'csr', detail: 1 }]);
    expect(machine.exitCode).toBe(0);
    expect(runOnce(await build(BUSY, ['accuser'])).machine.exitCode).not.toBe(0);
  });

  test('never lets a slow hart run again once it has been declared dead', async () => {
    const slow = 'staller.microseconds=5000';
    const { machine, events } = runOnce(await build(BUSY, ['csr', 'staller'], option, slow));
    expect(events.filter(({ kind }) => kind === 'recovered')).toMatchObject([{ plugin: 'csr', detail: 1 }]);
    expect(machine.exitCode).toBe(0);
    expect(runOnce(await build(BUSY, ['staller'], slow)).machine.consoleText()).toContain('the stalled hart went on');
  });
});

test('stock QEMU goes on without a hart that hangs', async (context) => {
  requireTool(context, QEMU);
  const image = join(scratchFolder(), 'image.elf');
  // Long enough for a tick on the wall clock. One is pinned, or the others may take all work from a hart that is late.
  const domains = BUSY.domains.map((domain, index) => ({
    ...domain,
    args: [domain.args[0], 60, 0],
    ...(index === 1 && { harts: [1] }),
  }));
  exportImage(await build({ ...BUSY, domains }, ['csr', 'staller'], 'csr.periodMicroseconds=500'), image);

  const { exitCode, console: text } = await runOnQemu(image, { harts: 4 });
  expect(exitCode).toBe(0);
  expect(text).toMatch(/^\[probe /m);
  expect(text.match(/^\[kmeans\d 59\]/gm)).toHaveLength(domains.length - 1);
});
