import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../../testing/scratch.js';
import { QEMU } from '../../../../testing/qemu.js';
import { requireTool } from '../../../../testing/tools.js';
import { buildSystem, exportImage } from '@faultline/platform/system';
import { finish, results } from './run.js';

/** `FAULTLINE_SEEDS=50` makes the full sweep. */
const SEEDS = Number(process.env.FAULTLINE_SEEDS ?? 3);
const LONGEST_ROUND = 10_000;

/** Runs the command that `faultline build` prints, until QEMU exits or `enough` says so of its console. */
async function bootOnQemu([command, ...args], enough = () => false) {
  const qemu = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 });
  let text = '';
  qemu.stdout.on('data', (chunk) => enough((text += chunk)) && qemu.kill());
  const [exitCode] = await once(qemu, 'close');
  return { exitCode, text };
}

describe.each(['platform/smp', 'platform/io'])('%s', (name) => {
  test('every awaited domain and the probe do their work, within 3 million instructions', async () => {
    const system = await buildSystem(name);
    const machine = system.createMachine();
    const golden = finish(system, machine);
    expect(golden.exitCode).toBe(0);
    expect(machine.instructions).toBeLessThan(3_000_000);
    const exits = system.events(golden.records).filter(({ kind, detail }) => kind === 'domain-exited' && detail === 0);
    const workers = system.scenario.domains.filter(({ awaited, probe }) => awaited || probe).map(({ name }) => name);
    expect(exits.map(({ domain }) => domain).sort()).toEqual(workers.sort());
    for (const worker of workers) expect(results(system, golden.console)[worker]).not.toEqual([]);
    const { startCycle, endCycle } = system.faultWindow(golden, machine.cycle);
    expect([0 < startCycle, startCycle < endCycle, endCycle < machine.cycle]).toEqual([true, true, true]);
  });

  const rounds = Array.from({ length: SEEDS }, (_, index) => Math.round(LONGEST_ROUND ** (index / (SEEDS - 1))));
  test.each(rounds.map((roundCycles, index) => ({ seed: index + 1, roundCycles })))(
    'seed $seed with rounds of $roundCycles gives the same results, and uses no stale mapping',
    async (settings) => {
      const system = await buildSystem(name);
      const golden = finish(system);
      const machine = system.createMachine({ ...settings, checkFences: true });
      const observed = finish(system, machine);
      expect(observed.exitCode).toBe(0);
      expect(results(system, observed.console)).toEqual(results(system, golden.console));
      expect(system.judge(observed, golden).verdicts.filter(({ verdict }) => verdict !== 'right')).toEqual([]);
      expect(machine.staleMappings()).toEqual([]);
    },
  );
});

test('compression is real: the text shrinks, and comes back whole', async () => {
  const system = await buildSystem('platform/smp');
  const lines = results(system, finish(system).console).compress1;
  for (const [, size, , , text, , unpacked] of lines.map((line) => line.split(' '))) {
    expect(Number(size)).toBeLessThan(512);
    expect(unpacked).toBe(text);
  }
  expect(new Set(lines).size).toBe(6);
});

test('platform/smp gives the same results on stock QEMU, and exits 0', async (context) => {
  requireTool(context, QEMU);
  const system = await buildSystem('platform/smp');
  const { qemu, warnings } = exportImage(system, join(scratchFolder(), 'smp.elf'));
  const { exitCode, text } = await bootOnQemu(qemu);
  expect(results(system, text)).toEqual(results(system, finish(system).console));
  expect([exitCode, warnings]).toEqual([0, []]);
});

test('the block work of platform/io gives the same results and the same disk on stock QEMU', async (context) => {
  requireTool(context, QEMU);
  const system = await buildSystem('platform/io');
  const machine = system.createMachine();
  const blockWork = (console) => [results(system, console).files1, results(system, console).files2];
  const expected = blockWork(finish(system, machine).console);
  const { qemu, files, warnings } = exportImage(system, join(scratchFolder(), 'a,b.elf'));
  // The echo server would wait there for ever.
  const { text } = await bootOnQemu(qemu, (text) => blockWork(text).flat().length === expected.flat().length);
  expect(blockWork(text)).toEqual(expected);
  expect(readFileSync(files[1]).equals(machine.readDisk('disk'))).toBe(true);
  expect(warnings).toEqual(['on QEMU no peer answers on the network']);
});
