import { beforeAll, expect, test } from 'vitest';
import { loadModules, run } from './harness.js';
import { randomProgram } from './random/program.js';

// For a longer search: COMPILER_SEEDS=1000..3000
const [FIRST, LAST] = (process.env.COMPILER_SEEDS ?? '1..30').split('..').map(Number);
const programs = Array.from({ length: LAST - FIRST + 1 }, (_, index) => ({
  seed: FIRST + index,
  ...randomProgram(FIRST + index),
}));
let compile: Awaited<ReturnType<typeof loadModules>>;

beforeAll(async () => {
  compile = await loadModules(Object.fromEntries(programs.map(({ seed, source }) => [`seed ${seed}`, source])));
});

test.for(programs)(
  'random program $seed agrees with the evaluator, with and without optimisation',
  ({ seed, expected }) => {
    expect(run(compile(`seed ${seed}`, { optimize: false }))).toEqual(expected);
    expect(run(compile(`seed ${seed}`))).toEqual(expected);
  },
);
