import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../../testing/scratch.js';

const BIN = join(import.meta.dirname, '../bin/faultline.js');
const TUTORIAL = readFileSync(new URL('../../../docs/writing-a-plugin.md', import.meta.url), 'utf8');
const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Empty, and at the same path in every run of this checkout, so that the images built in it come from the cache. */
function steadyFolder() {
  const name = `faultline-init-${createHash('sha256')
    .update(import.meta.dirname)
    .digest('hex')
    .slice(0, 12)}`;
  const folder = join(realpathSync(tmpdir()), name);
  const remove = () => rmSync(folder, { recursive: true, force: true });
  remove();
  mkdirSync(folder);
  onTestFinished(remove);
  return folder;
}

/** Makes the package, and links the platform into it as `npm install` would. */
function newPlugin(directory) {
  const { folder } = JSON.parse(node(steadyFolder(), BIN, 'init', directory, '--json'));
  const { devDependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  mkdirSync(join(folder, 'node_modules/@faultline'), { recursive: true });
  symlinkSync(
    devDependencies['@faultline/platform'].replace('file:', ''),
    join(folder, 'node_modules/@faultline/platform'),
  );
  return folder;
}

function buildAndTest(folder) {
  node(folder, TSC, '--noCheck');
  expect(node(folder, '--test', '--test-reporter=tap')).toMatch(/# pass 1\n# fail 0/);
}

test('a new plugin builds, passes its own test and is listed under its name', () => {
  const folder = newPlugin('faultline-plugin-My Counter');
  buildAndTest(folder);
  const { scenarios } = JSON.parse(node(folder, BIN, 'list', '--json'));
  expect(scenarios.map(({ name }) => name)).toContain('my-counter/demo');
});

test("the tutorial's listings pass its test, and its comparison shows the detector at work", () => {
  const folder = newPlugin('runaway');
  const listings = [...TUTORIAL.matchAll(/^`([\w/.]+\.\w+)` [^]*?```\w+\n([^]*?)```/gm)];
  expect(listings).toHaveLength(5);
  for (const [, file, code] of listings) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), code);
  }
  buildAndTest(folder);
  const command = /^npx faultline (compare .*)$/m.exec(TUTORIAL)[1].split(' ');
  const [bare, guarded] = JSON.parse(
    node(folder, BIN, ...command, '--samples', '200', '--jobs', '1', '--json'),
  ).campaigns;
  expect(bare.outcomes.hang).toBeGreaterThan(0);
  expect(guarded.outcomes.hang).toBeLessThan(bare.outcomes.hang);
  expect(guarded.outcomes.degraded).toBeGreaterThan(bare.outcomes.degraded);
});

test.each([
  [['taken'], 'taken/README.md exists already'],
  [['taken/README.md'], 'is a file, and not a folder'],
  [['kernel'], 'the name "kernel" is reserved; --name gives the plugin another name'],
])('init %j is refused, and overwrites nothing', (args, message) => {
  const cwd = scratchFolder({ 'taken/README.md': 'mine' });
  const { status, stderr } = spawnSync(process.execPath, [BIN, 'init', ...args], { cwd, encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readFileSync(join(cwd, 'taken/README.md'), 'utf8')).toBe('mine');
});
