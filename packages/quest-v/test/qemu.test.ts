import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { exportImage } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import { QEMU, runOnQemu } from '../../../testing/qemu.js';
import { injectOnQemu } from '../../../testing/qemu-inject.js';
import { scratchFolder } from '../../../testing/scratch.js';
import { requireTool } from '../../../testing/tools.js';
import { domain, sandboxes, task } from '../src/experiments/scenarios.js';
import { build, linesOf } from './helpers.js';

const PANIC = 70;

async function boot(system) {
  const elf = join(scratchFolder(), 'image.elf');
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

test('a sandbox whose kernel traps is restored on QEMU, and stays down without recovery', async (context) => {
  requireTool(context, QEMU);
  const worker = (name, instance) => domain(name, 'platform/periodic', undefined, { instance, args: [1, 16, 500] });
  const inject = async (plugin) => {
    const system = await build(sandboxes(2, [worker('left', 's0'), worker('right', 's1')]), { with: [plugin] });
    const elf = join(scratchFolder(), 'image.elf');
    exportImage(system, elf);
    // Both kernels run at this address, so the fault falls into whichever gets there.
    const symbols = new Map([['handleHypercall', system.symbols.resolve('s1:handleHypercall').address]]);
    const options = { harts: 2, symbols, limitMs: 120_000 };
    const result = await injectOnQemu(elf, 'reg,name=pc,bit=28,at=handleHypercall,hit=10', options);
    return { ...result, expected: linesOf(runWithFaults(system), '\\S+') };
  };
  const restored = await inject('quest-v');
  expect(restored.console).toContain('kernel: failure: trap');
  expect(restored.exitCode).toBe(0);
  expect(new Set(linesOf(restored, '\\S+'))).toEqual(new Set(restored.expected));
  expect((await inject('none')).exitCode).toBe(PANIC);
});
