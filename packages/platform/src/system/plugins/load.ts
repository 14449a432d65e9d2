import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError, isInputError, nearestName } from '../../support/index.js';
import { resembles } from '../../support/names.js';
import type { Environment } from '../api/image.js';
import type { InstalledPlugin, Plugin } from '../api/plugin.js';
import { asPlugin } from './define.js';
import {
  findPackage,
  installCommand,
  installedPackages,
  isShortName,
  type Package,
  PLATFORM_PACKAGE,
  platformPackage,
  readPackage,
  shortName,
} from './packages.js';

const UNVERSIONED = '0.0.0';

/** A plugin that was loaded from disk keeps its origin when it is handed back as an object. */
const loaded = new WeakMap<Plugin, { readonly installed: InstalledPlugin; readonly module?: string }>();

/** The entry module of the plugin's package, if it has one. */
export function moduleOf(plugin: Plugin): string | undefined {
  return loaded.get(plugin)?.module;
}

function rootOf({ root }: Plugin, fallback: string): string {
  if (root === undefined) return fallback;
  return String(root).startsWith('file:') ? resolve(fileURLToPath(root)) : resolve(fallback, String(root));
}

async function checkPlatformVersion({ name, folder, version, platformRange }: Package): Promise<void> {
  // Inside a workspace the range is only filled in when the package is packed.
  if (platformRange === undefined || /^(workspace|file|link):/.test(platformRange)) return;
  const { default: satisfies } = await import('semver/functions/satisfies.js');
  const running = platformPackage().version;
  if (satisfies(running, platformRange, { includePrerelease: true })) return;
  throw new InputError(
    `${name ?? folder} ${version} fits ${PLATFORM_PACKAGE} ${platformRange}, but this is ${running}; ` +
      `install a release of the plugin that fits, or run: npm install "${PLATFORM_PACKAGE}@${platformRange}"`,
  );
}

async function importPlugin(module: string, label: string, from?: Package): Promise<InstalledPlugin> {
  if (from) await checkPlatformVersion(from);
  if (!existsSync(module)) throw new InputError(`the plugin ${label} has no ${module}; has it been built?`);
  let exported: unknown;
  try {
    exported = (await import(pathToFileURL(module).href)).default;
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(`the plugin ${label} failed to load: ${String((error as Error)?.message ?? error)}`, {
      cause: error,
    });
  }
  const plugin = asPlugin(exported, label);
  const installed: InstalledPlugin = {
    plugin,
    packageName: from?.name,
    version: from?.version ?? UNVERSIONED,
    root: rootOf(plugin, from?.folder ?? dirname(module)),
    origin: from?.folder ?? module,
  };
  loaded.set(plugin, { installed, module: from?.entry });
  return installed;
}

export function loadPackage(found: Package): Promise<InstalledPlugin> {
  return importPlugin(found.entry, found.name ?? found.folder, found);
}

function loadPath(path: string): Promise<InstalledPlugin> {
  if (!existsSync(path)) throw new InputError(`there is no plugin at ${path}`);
  if (!statSync(path).isDirectory()) return importPlugin(realpathSync(path), path);
  const found = readPackage(path);
  if (!found) throw new InputError(`${path} is not a plugin: it has no package.json`);
  return loadPackage(found);
}

export function isPath(specifier: string): boolean {
  return (
    isAbsolute(specifier) ||
    specifier.startsWith('.') ||
    /\.[cm]?js$/.test(specifier) ||
    (specifier.includes('/') && !specifier.startsWith('@'))
  );
}

/** The error for a package that is not installed, with the nearest one that is and the command that would help. */
export function notInstalled(what: string, name: string, environment: Environment): InputError {
  const installed = [...installedPackages(environment)].filter(
    ([, folder]) => what !== 'plugin' || readPackage(folder)?.platformRange,
  );
  const names = installed.map(([key]) => (isShortName(name) ? shortName(key) : key));
  if (what !== 'plugin') names.push(shortName(PLATFORM_PACKAGE));
  const nearest = nearestName(name, [...names, ...(environment.plugins ?? []).map((plugin) => plugin.name)]);
  const folder = existsSync(resolve(environment.cwd ?? '.', name, 'package.json')) ? `./${name}` : undefined;
  const guess = folder ?? (nearest !== undefined && resembles(name, nearest) ? nearest : undefined);
  const hint = guess === undefined ? '.' : `; did you mean "${guess}"?`;
  return new InputError(`the ${what} "${name}" is not installed${hint} To install it: ${installCommand(name)}`);
}

/** The plugin, or `undefined` where a name matches nothing that is installed. */
export async function findPlugin(specifier: string, environment: Environment): Promise<InstalledPlugin | undefined> {
  const cwd = resolve(environment.cwd ?? '.');
  const given = environment.plugins?.find((plugin) => plugin.name === specifier);
  if (given) {
    const plugin = asPlugin(given, `"${specifier}"`);
    return loaded.get(plugin)?.installed ?? { plugin, version: UNVERSIONED, root: rootOf(plugin, cwd) };
  }
  if (isPath(specifier)) return loadPath(resolve(cwd, specifier));
  const found = findPackage(specifier, environment);
  if (found && found.platformRange === undefined) {
    throw new InputError(`${found.name} is not a plugin: it does not have ${PLATFORM_PACKAGE} as a peer dependency`);
  }
  return found && loadPackage(found);
}

/** Loads a plugin by short name, package name or path. This runs its host half, with the user's rights. */
export async function loadPlugin(specifier: string, environment: Environment = {}): Promise<InstalledPlugin> {
  const installed = await findPlugin(specifier, environment);
  if (!installed) throw notInstalled('plugin', specifier, environment);
  return installed;
}
