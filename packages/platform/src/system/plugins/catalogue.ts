import { isInputError } from '../../support/index.js';
import type { Environment } from '../api/image.js';
import type { Catalogue, InstalledPlugin } from '../api/plugin.js';
import { shippedScenarios } from '../scenario/target.js';
import { loadPackage, loadPlugin } from './load.js';
import { installedPackages, PLATFORM_PACKAGE, platformPackage, readPackage, shortName } from './packages.js';

/** The installed plugins and all shipped scenarios. One that is broken is reported, and hides no other. */
export async function listInstalled(environment: Environment = {}): Promise<Catalogue> {
  const plugins: InstalledPlugin[] = [];
  const scenarios: Catalogue['scenarios'][number][] = [];
  const problems: string[] = [];
  const attempt = (action: () => Promise<void>): Promise<void> =>
    action().catch((error: unknown) => {
      if (!isInputError(error)) throw error;
      problems.push(error.message);
    });
  const add = async (owner: string, root: string, installed?: InstalledPlugin): Promise<void> => {
    if (installed) plugins.push(installed);
    for (const [name, read] of shippedScenarios(owner, root, installed)) {
      await attempt(async () => {
        const { description = '' } = (read().value ?? {}) as { description?: unknown };
        scenarios.push({ name: `${owner}/${name}`, description: String(description).trim() });
      });
    }
  };

  await add(shortName(PLATFORM_PACKAGE), platformPackage().folder);
  const given = await Promise.all((environment.plugins ?? []).map(({ name }) => loadPlugin(name, environment)));
  for (const installed of given) await add(installed.plugin.name, installed.root, installed);
  for (const [name, folder] of [...installedPackages(environment)].sort()) {
    if (name === PLATFORM_PACKAGE || given.some(({ plugin }) => plugin.name === shortName(name))) continue;
    await attempt(async () => {
      const found = readPackage(folder);
      const installed = found?.platformRange === undefined ? undefined : await loadPackage(found);
      await add(shortName(name), installed?.root ?? folder, installed);
    });
  }
  return { plugins: plugins.sort((a, b) => (a.plugin.name < b.plugin.name ? -1 : 1)), scenarios, problems };
}
