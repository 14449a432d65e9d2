import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../testing/firmware.js';
import { requireTool } from '../../../../testing/tools.js';
import { loadSources } from '../../src/compiler/index.js';
import { BOARD, elfOf, fileOf, RAM_BASE, runElf } from './harness.js';

// The whole benchmark is MIX_ROUNDS=6000.
const ROUNDS = Number(process.env.MIX_ROUNDS ?? 20);
const MOST_CYCLES_A_ROUND = 1_000_000;

test('mix in kernel TypeScript gives the digest of mix.c in at most 1.5 times the instructions of gcc -O2', async (context) => {
  const gcc = requireTool(context, 'riscv64-unknown-elf-gcc');
  const folder = mkdtempSync(join(tmpdir(), 'faultline-mix-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true }));
  const flags = `-march=rv32imac_zicsr -mabi=ilp32 -O2 -ffreestanding -nostdlib -T virt.ld -DROUNDS=${ROUNDS} start.S mix.c`;
  execFileSync(gcc, [...flags.split(' '), '-o', join(folder, 'mix.elf')], {
    cwd: dirname(firmwarePath('mix.elf')),
    stdio: 'pipe',
  });
  const theirs = runElf(readFileSync(join(folder, 'mix.elf')), ROUNDS * MOST_CYCLES_A_ROUND);

  const sources = await loadSources([fileOf('mix')]);
  const roots = [{ file: fileOf('mix'), owner: 'test' }];
  const program = sources.compile({ entry: BOARD, roots, options: { rounds: ROUNDS }, baseAddress: RAM_BASE });
  const ours = runElf(elfOf(program), ROUNDS * MOST_CYCLES_A_ROUND);

  await context.annotate(`${ours.instructions} instructions against ${theirs.instructions}, ${theirs.consoleText()}`);
  expect(`mix ${ours.consoleText()}`).toBe(theirs.consoleText());
  expect(ours.instructions / theirs.instructions).toBeLessThanOrEqual(1.5);
});
