import { expect, test } from 'vitest';
import type { RootModule } from '../../src/compiler/index.js';
import { elfOf, fileOf, loadModules, run } from './harness.js';

const IMPORT = "import { choose, onEvent, onQuery, onRequest } from './base';\n";
const compile = await loadModules({
  base: `export const onEvent = detectHook<(value: u32) => void>();
    export const onQuery = reintegrateHook<() => boolean>();
    export const onRequest = serviceHook<() => void>();
    export const choose = policyHook<(value: u32) => u32>((value) => value + 1);
    function main(): void {
      onEvent(hidden(5));
      if (onQuery()) put(99);
      if (onRequest.used) { put(98); onRequest(); }
      put(choose(1));
    }`,
  plain: 'function main(): void { put(2); }',
  alpha: `${IMPORT} onEvent.register((value) => put(value + 10)); onQuery.register(() => { put(1); return true; });
    onRequest.register(() => put(3)); choose.register((value) => choose.base(value) * 100);`,
  beta: `${IMPORT} function early(): void { put(20); }
    if (option<boolean>('beta.early')) onEvent.register(early, -10); else onEvent.register(early);
    onQuery.register(() => { put(2); return true; });`,
  gamma: `${IMPORT} choose.register(() => 0);`,
});
const root = (owner: string, more: Partial<RootModule> = {}) => ({ file: fileOf(owner), owner, ...more });
const [alpha, beta, gamma] = ['alpha', 'beta', 'gamma'].map((owner) => root(owner));

test('hooks that nobody uses cost no instruction', () => {
  expect(compile('base').sections.text.bytes).toEqual(compile('plain').sections.text.bytes);
});

test('handlers run by order, then by owner, until one answers true', () => {
  const build = (early: boolean) => compile('base', { roots: [beta, alpha], options: { 'beta.early': early } });
  expect(run(build(false))).toEqual([15, 20, 1, 99, 98, 3, 200]);
  expect(run(build(true))).toEqual([20, 15, 1, 99, 98, 3, 200]);
  expect(build(true).hooks.find(({ name }) => name === 'onEvent')).toMatchObject({
    family: 'detect',
    registrations: [{ owner: 'beta', handler: 'early', order: -10 }, { owner: 'alpha' }],
  });
});

test('the order of the roots changes no byte', () => {
  const build = (roots: RootModule[]) => elfOf(compile('base', { roots, options: { 'beta.early': false } }));
  expect(build([alpha, beta])).toEqual(build([beta, alpha]));
});

test('a plugin that is kept for its services keeps those and its policies', () => {
  expect(run(compile('base', { roots: [root('alpha', { families: ['service'] })] }))).toEqual([98, 3, 200]);
});

test('two claims on a policy name both owners', () => {
  expect(() => compile('base', { roots: [gamma, alpha] })).toThrow('"alpha" and "gamma" both claim the policy choose');
});
