import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { exportImage } from '@faultline/platform/system';
import { expect, onTestFinished, test } from 'vitest';
import { QEMU, runOnQemu } from '../../../testing/qemu.js';
import { requireTool } from '../../../testing/tools.js';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { build, linesOf } from './helpers.js';

async function boot(system) {
  const folder = mkdtempSync(join(tmpdir(), 'quest-v-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const elf = join(folder, 'image.elf');
  const { qemu } = exportImage(system, elf);
  const extraArguments = qemu.flatMap((word, index) =>
    word === '-drive' || word === '-device' ? [word, qemu[index + 1]] : [],
  );
  return runOnQemu(elf, { harts: system.scenario.machine.harts, extraArguments, limitMs: 120_000 });
}

test('sandboxes with VCPUs, a channel and a mediated disk give the same output on QEMU', async (context) => {
  requireTool(context, QEMU);
  const vcpu = { vcpu: { budget: 150, period: 1000 } };
  const stream = { args: [8, 16, 1, 1] };
  const domains = [
    task('task', 4, 4, vcpu),
    domain('sender', 'quest-v/stream', vcpu, stream),
    domain('receiver', 'quest-v/stream', vcpu, { ...stream, instance: 's1' }),
    domain(
      'driver',
      'platform/driver',
      { vcpu: { kind: 'io', budget: 100, period: 1000 } },
      { instance: 's1', devices: ['disk'], awaited: false },
    ),
    domain('files', 'platform/files', vcpu, { instance: 's1', args: ['driver', 0, 64, 1] }),
  ];
  const system = await build(
    sandboxes(2, domains, {
      devices: [{ name: 'disk', type: 'block', size: '32K' }],
      settings: { 'quest-v': { channels: [{ between: ['sender', 'receiver'] }] } },
    }),
  );
  const result = await boot(system);
  expect(result.exitCode).toBe(0);
  expect(linesOf(result, '\\S+').sort()).toEqual(linesOf(runWithFaults(system), '\\S+').sort());
});
