import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../testing/firmware.js';
import { buildForBoard } from '../../../../testing/gcc.js';
import { loadSources } from '../../src/compiler/index.js';
import { BOARD, elfOf, fileOf, RAM_BASE, runElf } from './harness.js';

// The whole benchmark is MIX_ROUNDS=6000.
const ROUNDS = Number(process.env.MIX_ROUNDS ?? 20);
const MOST_CYCLES_A_ROUND = 1_000_000;

test('mix in kernel TypeScript gives the digest of mix.c in at most 1.5 times the instructions of gcc -O2', async (context) => {
  const elf = buildForBoard(context, firmwarePath('mix.c'), ['-O2', `-DROUNDS=${ROUNDS}`]);
  const theirs = runElf(readFileSync(elf), ROUNDS * MOST_CYCLES_A_ROUND);

  const sources = await loadSources([fileOf('mix')]);
  const roots = [{ file: fileOf('mix'), owner: 'test' }];
  const program = sources.compile({ entry: BOARD, roots, options: { rounds: ROUNDS }, baseAddress: RAM_BASE });
  const ours = runElf(elfOf(program), ROUNDS * MOST_CYCLES_A_ROUND);

  await context.annotate(`${ours.instructions} instructions against ${theirs.instructions}, ${theirs.consoleText()}`);
  expect(`mix ${ours.consoleText()}`).toBe(theirs.consoleText());
  expect(ours.instructions / theirs.instructions).toBeLessThanOrEqual(1.5);
});
