// Finds packages as Node does, by walking up through `node_modules`, but without running any of their code.

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { guestDirectory } from '../../compiler/guest-directory.js';
import { InputError, readTextFile } from '../../support/index.js';
import type { Environment } from '../api/image.js';

export const PLATFORM_PACKAGE = '@faultline/platform';
const SCOPE = '@faultline/';
const PREFIX = 'faultline-plugin-';
const PACKAGE_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*$/;
const CONDITIONS = ['node', 'import', 'default'];

export interface Package {
  readonly folder: string;
  readonly name?: string;
  readonly version: string;
  /** The module that importing it loads. */
  readonly entry: string;
  /** The platform versions that it takes as a peer. Having one is what marks a package as a plugin. */
  readonly platformRange?: string;
}

function exportedPath(exported: unknown): string | undefined {
  if (typeof exported === 'string') return exported;
  if (typeof exported !== 'object' || exported === null) return undefined;
  const choices = Object.entries(exported).filter(
    ([key]) => key === '.' || Array.isArray(exported) || CONDITIONS.includes(key),
  );
  return choices.map(([, value]) => exportedPath(value)).find((path) => path !== undefined);
}

export function readPackage(folder: string): Package | undefined {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return undefined;
  try {
    const {
      name,
      version = '0.0.0',
      exports,
      main = 'index.js',
      peerDependencies,
    } = JSON.parse(readTextFile(file, 'package'));
    const real = realpathSync(folder);
    const entry = join(real, exportedPath(exports) ?? main);
    return { folder: real, name, version, entry, platformRange: peerDependencies?.[PLATFORM_PACKAGE] };
  } catch (error) {
    throw new InputError(`${file} is not a valid package file: ${(error as Error).message}`);
  }
}

let platform: Package | undefined;

/** The running platform. */
export function platformPackage(): Package {
  platform ??= readPackage(dirname(guestDirectory()));
  if (!platform) throw new Error('the platform is installed without its package.json');
  return platform;
}

/** Every folder from the starting points up, nearest first. */
function searchedFolders({ cwd = '.', searchFrom = [] }: Environment): string[] {
  const folders = new Set<string>();
  for (const start of [cwd, ...searchFrom]) {
    for (let folder = resolve(start); !folders.has(folder); folder = dirname(folder)) folders.add(folder);
  }
  return [...folders];
}

/** A package that merely lies above the working directory is none of our business, even if it is broken. */
function enclosingPackage(folder: string): Package | undefined {
  try {
    return readPackage(folder);
  } catch {
    return undefined;
  }
}

/** `csr` for `@faultline/csr`, and `x` for `faultline-plugin-x` in any scope. */
export function shortName(packageName: string): string {
  return packageName.replace(/^@[^/]*\//, '').replace(new RegExp(`^${PREFIX}`), '');
}

export function isShortName(name: string): boolean {
  return shortName(name) === name;
}

function followsConvention(name: string): boolean {
  return name.startsWith(SCOPE) || name.split('/').at(-1)?.startsWith(PREFIX) === true;
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The folders of packages that are named as plugins are, and of any plugin that the search starts inside, by name. */
export function installedPackages(environment: Environment): Map<string, string> {
  const found = new Map<string, string>();
  for (const folder of searchedFolders(environment)) {
    const own = enclosingPackage(folder);
    if (own?.name && (followsConvention(own.name) || own.platformRange) && !found.has(own.name))
      found.set(own.name, folder);
    const modules = join(folder, 'node_modules');
    const names = entriesOf(modules).flatMap((entry) =>
      entry.startsWith('@') ? entriesOf(join(modules, entry)).map((name) => `${entry}/${name}`) : entry,
    );
    for (const name of names.filter(followsConvention)) {
      if (!found.has(name) && existsSync(join(modules, name, 'package.json'))) found.set(name, join(modules, name));
    }
  }
  return found;
}

/** By package name or short name. The running platform answers to its own. */
export function findPackage(name: string, environment: Environment): Package | undefined {
  if (name === PLATFORM_PACKAGE || name === shortName(PLATFORM_PACKAGE)) return platformPackage();
  if (!PACKAGE_NAME.test(name)) return undefined;
  const installed = installedPackages(environment);
  const match = [SCOPE + name, name, ...[...installed.keys()].filter((key) => shortName(key) === name)];
  const folder = match.map((key) => installed.get(key)).find((path) => path !== undefined);
  if (folder !== undefined) return readPackage(folder);
  return searchedFolders(environment)
    .map((start) => readPackage(join(start, 'node_modules', name)))
    .find((found) => found?.platformRange !== undefined);
}

/** The command that installs a package which was asked for by this name. */
export function installCommand(name: string): string {
  return `npm install ${isShortName(name) ? SCOPE + name : name}`;
}
