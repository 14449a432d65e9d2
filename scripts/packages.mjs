// What the scripts know about the workspace.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '..');

export function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

export const packages = ['packages', 'apps']
  .flatMap((group) => readdirSync(join(root, group)).map((name) => ({ name, folder: join(root, group, name) })))
  .filter(({ folder }) => existsSync(join(folder, 'package.json')))
  .map((entry) => ({ ...entry, manifest: readManifest(entry.folder) }));

export const plugins = packages.filter(({ manifest }) => manifest.peerDependencies?.['@faultline/platform']);

/** What the packages need from others at run time. */
export const outsideDependencies = Object.fromEntries(
  packages
    .flatMap(({ manifest }) => Object.entries(manifest.dependencies ?? {}))
    .filter(([, range]) => !range.startsWith('workspace:')),
);
