// What a target is: a firmware file, a scenario file, a shipped scenario or an object.

import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, readInputFile, unknownName } from '../../support/index.js';
import type { Environment, Overrides, Target } from '../api/image.js';
import type { InstalledPlugin } from '../api/plugin.js';
import { LIMITS } from '../limits.js';
import { findPlugin, notInstalled } from '../plugins/load.js';
import { findPackage } from '../plugins/packages.js';
import { checkOnce } from './remembered.js';
import type { CheckedScenario } from './schema.js';
import { Position, type ScenarioSource } from './source.js';
import { readYamlSource } from './yaml-source.js';

const SCENARIO_FILE = /\.(ya?ml|json)$/i;
const BARE_WORD = /^[\w-]+$/;
const SHIPPED_NAME = /^((?:@[\w.-]+\/)?\w[\w-]*)\/(\w[\w-]*)$/;

export interface ReadTarget {
  readonly name: string;
  readonly checked: CheckedScenario;
  readonly root: Position;
  /** The bytes of a target that is itself firmware. */
  readonly firmware?: Uint8Array;
}

/** Splits `package/name`. */
export function splitShippedName(name: string): { owner: string; item: string } | undefined {
  const match = SHIPPED_NAME.exec(name);
  return match ? { owner: match[1], item: match[2] } : undefined;
}

/** A package's scenarios by name: the files of its `scenarios` folder, and those that its plugin makes. */
export function shippedScenarios(
  owner: string,
  root: string,
  installed?: InstalledPlugin,
): Map<string, () => ScenarioSource> {
  const scenarios = new Map<string, () => ScenarioSource>();
  const folder = join(root, 'scenarios');
  for (const file of existsSync(folder) ? readdirSync(folder).sort() : []) {
    const path = join(folder, file);
    if (SCENARIO_FILE.test(file)) scenarios.set(file.replace(SCENARIO_FILE, ''), () => readYamlSource(path, path));
  }
  for (const [name, scenario] of Object.entries(installed?.plugin.scenarios ?? {})) {
    scenarios.set(name, () => ({
      name: `${owner}/${name}`,
      folder: root,
      value: typeof scenario === 'function' ? scenario() : scenario,
    }));
  }
  return scenarios;
}

/** The folder of the package or plugin that the first half of `package/name` means. */
export async function findOwner(
  owner: string,
  environment: Environment,
): Promise<{ root: string; installed?: InstalledPlugin }> {
  const isGiven = environment.plugins?.some(({ name }) => name === owner);
  const found = isGiven ? undefined : findPackage(owner, environment);
  if (found && found.platformRange === undefined) return { root: found.folder };
  const installed = await findPlugin(owner, environment);
  if (!installed) throw notInstalled('package', owner, environment);
  return { root: installed.root, installed };
}

async function shippedSource(owner: string, item: string, environment: Environment): Promise<ScenarioSource> {
  const { root, installed } = await findOwner(owner, environment).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`there is no file ${owner}/${item}, and ${error.message}`)
      : error;
  });
  const scenarios = shippedScenarios(owner, root, installed);
  const read = scenarios.get(item);
  if (!read)
    throw unknownName(
      'scenario',
      `${owner}/${item}`,
      [...scenarios.keys()].map((name) => `${owner}/${name}`),
    );
  return read();
}

export async function readTarget(target: Target, environment: Overrides): Promise<ReadTarget> {
  const checked = async (name: string, source: ScenarioSource): Promise<ReadTarget> => {
    const root = new Position(source);
    return { name, root, checked: await checkOnce(root, environment.cache) };
  };
  const folder = resolve(environment.cwd ?? '.');
  if (typeof target !== 'string') return checked('scenario', { name: 'scenario', folder, value: target });
  if (target === '') throw new InputError('the name of the target is empty');
  const path = resolve(folder, target);
  if (BARE_WORD.test(target) && !existsSync(path))
    throw new InputError(
      `there is no file ${target}; a shipped scenario is named package/name, as "faultline list" shows`,
    );
  const shipped = existsSync(path) ? undefined : splitShippedName(target);
  if (shipped) return checked(target, await shippedSource(shipped.owner, shipped.item, environment));
  if (SCENARIO_FILE.test(target)) return checked(target, readYamlSource(path, target));
  const value = { firmware: { file: target } };
  const firmware = readInputFile(path, 'firmware', LIMITS.firmwareBytes);
  return { name: target, checked: value, root: new Position({ name: target, folder, value }), firmware };
}
