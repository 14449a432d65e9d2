import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { list } from '../dist/index.js';
import { createProgram } from '../src/cli/program.js';

const ROOT = join(import.meta.dirname, '../../..');
const inFolder = (folder, rest = '') => readdirSync(join(ROOT, folder)).map((name) => join(folder, name, rest));
const PAGES = [
  'README.md',
  ...inFolder('docs').filter((name) => name.endsWith('.md')),
  ...['apps', 'packages'].flatMap((folder) => inFolder(folder, 'README.md')),
];
/** What the reader brings, or makes in the tutorial. */
const OWN_TARGETS = ['app.elf', 'runaway/demo'];

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const installed = await list();

/** The words after `faultline`, with a number in the place of each shell variable. */
function commandsOn(page) {
  const shell = [...read(page).matchAll(/```sh\n([^]*?)```/g)]
    .map(([, block]) => block.replaceAll('\\\n', ''))
    .join('');
  return [...shell.matchAll(/^(?:(?:npx )?faultline|npm start --) ([^#\n]*)/gm)].map(([, line]) =>
    line.replace(/\$\w+/g, '1').replace(/['"]/g, '').trim().split(/ +/),
  );
}

function headingsOf(page) {
  return [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES.flatMap((page) => commandsOn(page).map((words) => [page, words.join(' '), words])))(
  '%s: faultline %s',
  async (_page, _line, words) => {
    const plugin = installed.plugins.find(({ name }) => name === words[0]);
    if (plugin) return expect(plugin.commands.map(({ name }) => name)).toContain(words[1]);
    const program = createProgram(() => undefined);
    const command = program.commands.find((each) => each.name() === words[0]).action(() => undefined);
    await program.parseAsync(words, { from: 'user' });

    const targets = command.registeredArguments[0]?.name() === 'target' ? command.args : [];
    const known = [...installed.scenarios.map(({ name }) => name), ...OWN_TARGETS];
    expect(targets.filter((target) => !known.includes(target) && !existsSync(join(ROOT, target)))).toEqual([]);
  },
);

test('the page on the command line names exactly the flags that exist', () => {
  const flags = createProgram(() => undefined).commands.flatMap(({ options }) => options.map(({ long }) => long));
  expect(new Set(read('docs/cli.md').match(/--[a-z][a-z-]*/g))).toEqual(new Set([...flags, '--help']));
});

test.each(installed.plugins.map((plugin) => [plugin.name, plugin]))(
  'the README of %s has each of its options',
  (name, { options }) => {
    const page = read(`packages/${name}/README.md`);
    expect(Object.keys(options).filter((option) => !page.includes(`\`${option}\``))).toEqual([]);
  },
);

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const isBroken = ([, file, heading]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (heading !== undefined && !headingsOf(target).includes(heading));
  };
  const links = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)];
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});
