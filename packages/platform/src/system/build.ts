import { existsSync } from 'node:fs';
import { InputError } from '../support/index.js';
import type { OpenOptions, Overrides, PluginUse, SystemImage, Target } from './api/image.js';
import type { InstalledPlugin, Plugin } from './api/plugin.js';
import type { System } from './api/system.js';
import { sealImage } from './image/pack.js';
import { LiveSystem } from './live-system.js';
import { findPlugin, isPath, loadPlugin, notInstalled } from './plugins/load.js';
import { PLATFORM_PACKAGE, platformPackage } from './plugins/packages.js';
import { compose } from './scenario/compose.js';
import { readTarget } from './scenario/target.js';

async function build(target: Target, overrides: Overrides): Promise<{ image: SystemImage; plugins: Plugin[] }> {
  const read = await readTarget(target, overrides);
  const composition = await compose(read, overrides);
  const { scenario, uses, files, choice } = composition;
  // Firmware needs none of the compiler, and should not wait for it to load.
  const built = composition.program
    ? { program: composition.program, warnings: [] }
    : await (await import('./image/kernel-image.js')).buildKernelImage(composition, overrides);
  const image = sealImage({
    ...built,
    name: read.name,
    platformVersion: platformPackage().version,
    scenario,
    plugins: uses,
    files,
    origins: Object.fromEntries(choice.chosen.flatMap(({ plugin, origin }) => (origin ? [[plugin.name, origin]] : []))),
    warnings: [...choice.warnings, ...built.warnings],
  });
  return { image, plugins: choice.chosen.map(({ plugin }) => plugin) };
}

/** Resolves a target and builds what it needs. Bad input of any kind throws an `InputError`. */
export async function buildImage(target: Target, overrides: Overrides = {}): Promise<SystemImage> {
  return (await build(target, overrides)).image;
}

/** `buildImage`, then `openSystem`. */
export async function buildSystem(target: Target, overrides: Overrides = {}): Promise<System> {
  const { image, plugins } = await build(target, overrides);
  return new LiveSystem(image, plugins);
}

async function findUsed(
  { name, packageName = name }: PluginUse,
  image: SystemImage,
  options: OpenOptions,
): Promise<InstalledPlugin> {
  if (options.plugins?.some((plugin) => plugin.name === name)) return loadPlugin(name, options);
  const origin = options.installedOnly ? undefined : image.origins[name];
  if (origin !== undefined && existsSync(origin)) return loadPlugin(origin, options);
  // The image may come from elsewhere, so a name in it never becomes a path.
  const installed = isPath(packageName) ? undefined : await findPlugin(packageName, options);
  if (!installed) throw notInstalled('plugin', packageName, options);
  return installed;
}

function checkVersion(name: string, wanted: string, present: string): void {
  if (wanted === present) return;
  throw new InputError(
    `the image was built with ${name} ${wanted}, but this is ${present}; run: npm install ${name}@${wanted}`,
  );
}

/**
 * Loads an image's plugins. It needs neither the compiler nor the files that the image was built from. Another
 * version of the platform or of a plugin might give other results, so it is refused.
 */
export async function openSystem(image: SystemImage, options: OpenOptions = {}): Promise<System> {
  if (!options.anyVersion) checkVersion(PLATFORM_PACKAGE, image.platformVersion, platformPackage().version);
  const plugins: Plugin[] = [];
  for (const use of image.plugins) {
    const { plugin, version } = await findUsed(use, image, options);
    if (plugin.name !== use.name)
      throw new InputError(`the image needs the plugin "${use.name}", and found "${plugin.name}" in its place`);
    if (!options.anyVersion) checkVersion(use.packageName ?? use.name, use.version, version);
    plugins.push(plugin);
  }
  return new LiveSystem(image, plugins);
}
