import { expect, test } from 'vitest';
import { loadSources } from '../../src/compiler/index.js';
import { isInputError } from '../../src/support/index.js';
import { BOARD, fileOf, loadModules, RAM_BASE } from './harness.js';
import { REFUSED_CASES } from './refused-cases.js';

const cases = Object.entries(REFUSED_CASES);
const compile = await loadModules({
  ...Object.fromEntries(cases.map(([name, [source]]) => [name, source.replace('»', '')])),
  several: 'function main(): void {\n  let x = 0.5;\n  put(x);\n  throw 1;\n}',
  bare: 'class C { x = 1; }\nconst c = new C();\nexport function bare(): void { put(c.x); }',
});

function messageOf(work: () => unknown): string {
  try {
    work();
  } catch (error) {
    if (isInputError(error)) return error.message;
    throw error;
  }
  return 'it compiled';
}

test.for(cases)('%s', ([name, [source, advice]]) => {
  const [heading, excerpt, caret] = messageOf(() => compile(name, { options: { size: 4 } })).split('\n');
  const before = source.slice(0, source.indexOf('»')).split('\n');
  expect(heading).toContain(advice);
  expect(heading).toContain(`.ts:${before.length + 1}:${before[before.length - 1].length + 1}: `);
  expect(excerpt.slice(caret.indexOf('^'))).toContain(source.split('»')[1].split('\n')[0].slice(0, 20));
});

test('one build reports each mistake once, and none that follows from another', () => {
  expect(messageOf(() => compile('several')).match(/several\.ts:\d+/g)).toEqual(['several.ts:3', 'several.ts:5']);
});

test('static data that would never be constructed is refused', () => {
  const message = messageOf(() => compile('bare', { entry: fileOf('bare'), entryFunction: 'bare' }));
  expect(message).toContain('never calls initializeStatics()');
});

test('a bad request names its cause', async () => {
  const sources = await loadSources([BOARD]);
  const request = { entry: BOARD, baseAddress: RAM_BASE };
  expect(messageOf(() => sources.compile({ ...request, entryFunction: 'strat' }))).toContain('did you mean "start"');
  expect(messageOf(() => sources.compile({ ...request, baseAddress: 3 }))).toContain('base address');
  expect(messageOf(() => sources.compile({ ...request, entry: fileOf('other') }))).toContain('not among the loaded');
  await expect(loadSources([fileOf('absent')])).rejects.toThrow('cannot find the guest module');
});

test("TypeScript's own errors come with file, line and caret", async () => {
  await expect(loadModules({ typo: 'function main(): void { putt(1); }' })).rejects.toThrow(
    /typo\.ts:2:25: Cannot find name 'putt'.*\n.*\n {26}\^~~~$/,
  );
});

test('an expression of 20,000 terms is refused, and does not crash the compiler', async () => {
  const building = loadModules({ deep: `function main(): void { put(${'1 + '.repeat(20_000)}1); }` });
  await expect(building.then((build) => build('deep'))).rejects.toThrow('nested too deeply');
});
