import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../../testing/firmware.js';
import { scratchFolder } from '../../../../../testing/scratch.js';
import { buildImage, definePlugin, listInstalled, loadPlugin, openSystem } from '../index.js';

const OPTIONS = {
  fast: { default: false, description: 'a flag' },
  period: { default: 10, min: 1, max: 100, description: 'a number' },
  mode: { default: 'a', choices: ['a', 'bee'], description: 'a word' },
};

function pluginPackage(packageName, name, range = '*', folder = `node_modules/${packageName}`) {
  const manifest = { name: packageName, version: '1.2.3', type: 'module', exports: { '.': { import: './main.js' } } };
  return {
    [`${folder}/package.json`]: JSON.stringify({ ...manifest, peerDependencies: { '@faultline/platform': range } }),
    [`${folder}/main.js`]: `export default ${JSON.stringify({ name, options: OPTIONS })};`,
    [`${folder}/scenarios/demo.yaml`]: `description: A demo\nplugins: [${name}]\nfirmware: { file: ${firmwarePath('tiny.elf')} }`,
  };
}

const project = () =>
  scratchFolder({
    ...pluginPackage('@faultline/one', 'one'),
    ...pluginPackage('@lab/faultline-plugin-two', 'two'),
    ...pluginPackage('faultline-plugin-old', 'old', '^99.0.0'),
    ...pluginPackage('unconventional', 'three'),
    ...pluginPackage('faultline-plugin-four', 'four', '*', 'four'),
    'five.mjs': 'export default { name: "five" };',
    'deep/down/file': '',
  });
const build = (overrides, target = firmwarePath('tiny.elf')) => buildImage(target, { cwd: project(), ...overrides });

test.each([
  ['one', 'one'],
  ['@faultline/one', 'one'],
  ['two', 'two'],
  ['unconventional', 'three'],
  ['../../four', 'four'],
  ['../../five.mjs', 'five'],
])('%s is found from a folder further down', async (specifier, name) => {
  expect((await loadPlugin(specifier, { cwd: join(project(), 'deep/down') })).plugin.name).toBe(name);
});

test("a plugin is found beside the runner's installation, and from inside itself", async () => {
  expect((await loadPlugin('one', { cwd: scratchFolder(), searchFrom: [project()] })).version).toBe('1.2.3');
  expect((await loadPlugin('four', { cwd: join(project(), 'four/scenarios') })).packageName).toBe(
    'faultline-plugin-four',
  );
});

test.each([
  [
    { with: ['onr'] },
    'the plugin "onr" is not installed; did you mean "one"? To install it: npm install @faultline/onr',
  ],
  [{ with: ['quartz'] }, 'the plugin "quartz" is not installed. To install it'],
  [{ with: ['faultline-plugin-x'] }, 'To install it: npm install faultline-plugin-x'],
  [{ with: ['four'] }, 'did you mean "./four"?'],
  [{ with: ['old'] }, 'faultline-plugin-old 1.2.3 fits @faultline/platform ^99.0.0, but this is'],
  [{ with: ['none', 'one'] }, '--with none means no plugin, so it stands alone'],
  [{ with: ['./deep'] }, 'is not a plugin: it has no package.json'],
  [{ with: ['one'], set: ['one.perod=1'] }, 'unknown option "one.perod"; did you mean "one.period"?'],
  [{ with: ['one'], set: ['on.period=1'] }, 'unknown plugin "on"; did you mean "one"?'],
  [{ with: ['one'], set: ['one.period=0'] }, 'one.period: 0 is outside the range of 1 to 100'],
  [{ with: ['one'], set: ['one.mode=be'] }, 'one.mode: unknown value "be"; did you mean "bee"?'],
  [{ with: ['one'], set: ['one.mode=zzzzz'] }, /unknown value "zzzzz"; choose from a, bee$/],
  [{ with: ['one'], set: ['one.fast'] }, '--set takes plugin.option=value, and not "one.fast"'],
])('%j is refused', async (overrides, message) => {
  await expect(build(overrides)).rejects.toThrow(message);
});

test("a plugin's options may all be commented out", async () => {
  const scenario = `firmware: { file: ${firmwarePath('tiny.elf')} }\nplugins: [one]\noptions:\n  one:\n    # period: 5\n`;
  const cwd = scratchFolder({ ...pluginPackage('@faultline/one', 'one'), 's.yaml': scenario });
  expect((await buildImage('s.yaml', { cwd })).plugins[0].options.period).toBe(10);
});

test('options take their type, and --set wins over the scenario', async () => {
  const target = {
    firmware: { file: firmwarePath('tiny.elf') },
    plugins: ['one'],
    options: { one: { period: 5, mode: 'bee' } },
  };
  const { plugins } = await build({ set: ['one.fast=on', ' one.period = 0X10 '] }, target);
  expect(plugins[0].options).toEqual({ fast: true, period: 16, mode: 'bee' });
  const bare = await build({ with: ['none'], set: { 'one.fast': true } }, target);
  expect([bare.plugins, bare.warnings]).toEqual([[], ['one.fast has no effect where one is not in use']]);
});

test('neither the order of --with nor the folder changes the image', async () => {
  const [first, second] = [await build({ with: ['two', 'one'] }), await build({ with: ['@faultline/one,two', 'one'] })];
  expect(first.hash).toBe(second.hash);
  expect(first.plugins).toMatchObject([
    { name: 'one', id: 1 },
    { name: 'two', id: 2 },
  ]);
  expect((await build({ with: ['one', 'two'], set: ['two.fast=true'] })).hash).not.toBe(first.hash);
});

test('the list has what is installed, and says why a plugin is left out', async () => {
  const { plugins, scenarios, problems } = await listInstalled({ cwd: project() });
  expect(plugins.map(({ plugin }) => plugin.name)).toEqual(['one', 'two']);
  expect(scenarios.map(({ name }) => name)).toEqual(['platform/io', 'platform/smp', 'one/demo', 'two/demo']);
  expect(problems).toEqual([expect.stringContaining('faultline-plugin-old')]);
  expect((await build({}, 'two/demo')).plugins).toMatchObject([{ name: 'two' }]);
});

test('an image from elsewhere runs with installed plugins of the same version only', async () => {
  const cwd = project();
  const byPath = await build({ with: ['./five.mjs'], cwd });
  expect((await openSystem(byPath)).plugins).toMatchObject([{ name: 'five' }]);
  await expect(openSystem(byPath, { cwd, installedOnly: true })).rejects.toThrow('the plugin "five" is not installed');

  const image = await build({ with: ['one'], cwd });
  rmSync(cwd, { recursive: true });
  expect((await openSystem(image, { cwd: project() })).plugins).toMatchObject([{ name: 'one' }]);
  const older = { ...image, plugins: [{ ...image.plugins[0], version: '1.0.0' }] };
  await expect(openSystem(older, { cwd: project() })).rejects.toThrow('npm install @faultline/one@1.0.0');
  await expect(openSystem(older, { cwd: project(), anyVersion: true })).resolves.toBeDefined();
});

test.each([
  [{ name: 'Bad Name' }, 'its name must be lower-case'],
  [{ name: 'kernel' }, 'the name "kernel" is reserved'],
  [{ name: 'x', metric: () => ({}) }, 'unknown member "metric"; did you mean "metrics"?'],
  [{ name: 'x', guest: { kernal: 'a.ts' } }, 'did you mean "guest.kernel"?'],
  [{ name: 'x', devices: [] }, 'devices must be of type function, not array'],
  [{ name: 'x', options: { a: { default: 1 } } }, 'option "a" needs a description'],
  [{ name: 'x', options: { a: { default: 0.5, description: '' } } }, 'expected a whole number'],
])('%j is no plugin', (definition, message) => expect(() => definePlugin(definition)).toThrow(message));
