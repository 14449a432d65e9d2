// The recovery is guest code, so it works on an emulator that knows nothing of Faultline.

import { join } from 'node:path';
import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { QEMU } from '../../../testing/qemu.js';
import { injectOnQemu } from '../../../testing/qemu-inject.js';
import { scratchFolder } from '../../../testing/scratch.js';
import { requireTool } from '../../../testing/tools.js';
import { system } from './systems.js';

function inject(built, fault) {
  const elf = join(scratchFolder({ 'image.elf': built.image.program }), 'image.elf');
  const symbols = new Map([['handleHypercall', built.symbols.resolve('handleHypercall').address]]);
  return injectOnQemu(elf, fault, { harts: 4, symbols, limitMs: 60_000 });
}

function linesOf(built, text) {
  return Object.entries(built.outputs(text)).map(([domain, lines]) => [
    domain,
    [...new Set(lines.map((line) => `${line.sequence} ${line.text}`))],
  ]);
}

test.for(['pc', 'sp'])(
  'platform/smp survives a flipped %s on QEMU, and the bare image does not',
  async (register, context) => {
    requireTool(context, QEMU);
    const fault = `reg,name=${register},bit=28,at=handleHypercall,hit=20`;
    const built = await system('platform/smp');
    const run = await inject(built, fault);
    expect(run.exitCode).toBe(0);
    expect(linesOf(built, run.console)).toEqual(linesOf(built, runWithFaults(built).console));

    expect((await inject(await system('platform/smp', 'none'), fault)).exitCode).toBe(70);
  },
);
