import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '@faultline/platform/support';
import { definePlugin } from '@faultline/platform/system';
import { EnvironmentError } from '../errors.js';

const PACKAGE_PREFIX = 'faultline-plugin-';
/** The plugin's name in the template's files. */
const PLACEHOLDER = 'my-plugin';

export interface InitOptions {
  /** The plugin's name; by default the folder's. */
  readonly name?: string;
  readonly cwd?: string;
}

export interface InitResult {
  readonly name: string;
  readonly folder: string;
  /** Within the folder. */
  readonly files: readonly string[];
}

function installed(name: string): { folder: string; version: string; dependencies: Record<string, string> } {
  const manifest = createRequire(import.meta.url).resolve(`${name}/package.json`);
  return { ...JSON.parse(readFileSync(manifest, 'utf8')), folder: dirname(manifest) };
}

/** It links to the running installation, which may have come from a checkout or a tarball and not from a registry. */
function manifestOf(name: string): object {
  const platform = installed('@faultline/platform');
  return {
    name: PACKAGE_PREFIX + name,
    version: '0.1.0',
    type: 'module',
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' } },
    files: ['dist', 'guest', 'scenarios'],
    scripts: {
      build: 'tsc --noCheck',
      typecheck: 'tsc --noEmit && tsc -p guest',
      prepare: 'npm run build',
      test: 'npm run build && node --test',
    },
    peerDependencies: { '@faultline/platform': `^${platform.version}` },
    devDependencies: {
      '@faultline/platform': `file:${platform.folder}`,
      '@faultline/runner': `file:${installed('@faultline/runner').folder}`,
      typescript: platform.dependencies.typescript,
    },
  };
}

function contentsOf(name: string): Map<string, string> {
  const template = join(installed('@faultline/runner').folder, 'templates', 'plugin');
  const files = readdirSync(template, { recursive: true, encoding: 'utf8' }).filter((file) =>
    statSync(join(template, file)).isFile(),
  );
  return new Map([
    ['package.json', `${JSON.stringify(manifestOf(name), null, 2)}\n`],
    // npm leaves a file of this name out of a package, so the template cannot hold it.
    ['.gitignore', 'node_modules/\ndist/\n'],
    ...files
      .sort()
      .map((file) => [file, readFileSync(join(template, file), 'utf8').replaceAll(PLACEHOLDER, name)] as const),
  ]);
}

function nameOf(folder: string): string {
  const words =
    basename(folder)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return words.join('-').replace(new RegExp(`^${PACKAGE_PREFIX}`), '');
}

/** `faultline init`. It overwrites nothing. */
export function init(directory: string, options: InitOptions = {}): InitResult {
  if (directory === '') throw new InputError('the name of the folder is empty; write . for this one');
  const folder = resolve(options.cwd ?? '.', directory);
  const name = options.name ?? nameOf(folder);
  try {
    definePlugin({ name });
  } catch (error) {
    throw new InputError(`${(error as Error).message}; --name gives the plugin another name than its folder's`);
  }
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new InputError(`${directory} is a file, and not a folder`);
  const contents = contentsOf(name);
  const taken = [...contents.keys()].find((file) => existsSync(join(folder, file)));
  if (taken !== undefined)
    throw new InputError(`${join(directory, taken)} exists already; choose a new or empty folder`);
  try {
    for (const [file, text] of contents) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), text, { flag: 'wx' });
    }
  } catch (error) {
    throw new EnvironmentError(`cannot write to ${directory}: ${(error as Error).message}`);
  }
  return { name, folder, files: [...contents.keys()] };
}
