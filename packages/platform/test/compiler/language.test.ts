import { expect, test } from 'vitest';
import { loadModules, run } from './harness.js';
import { LANGUAGE_CASES, OTHER_MODULES } from './language-cases.js';

const cases = Object.entries(LANGUAGE_CASES);
const compile = await loadModules({
  ...OTHER_MODULES,
  ...Object.fromEntries(cases.map(([name, [source]]) => [name, source])),
});

test.for(cases)('%s', ([name, [, expected]]) => {
  expect(run(compile(name, { optimize: false }))).toEqual(expected);
  expect(run(compile(name))).toEqual(expected);
});
