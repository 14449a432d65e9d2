// Loading the YAML parser and zod takes a third of a build from the cache, so a file that has passed is remembered.

import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultCacheFolder, DiskCache, FileHasher, sha256 } from '../image/cache.js';
import type { CheckedScenario } from './schema.js';
import type { Position } from './source.js';

/** `checkScenario`, or what it gave before for the same text. */
export async function checkOnce(
  root: Position,
  folder: string | false = defaultCacheFolder(),
): Promise<CheckedScenario> {
  const check = async (): Promise<CheckedScenario> => (await import('./check.js')).checkScenario(root);
  const { text } = root.source;
  // In the build, this file names the checker's chunk by its content. In the source tree it says nothing of it.
  const here = fileURLToPath(import.meta.url);
  if (text === undefined || folder === false || extname(here) === '.ts') return check();
  const [cache, hasher] = [new DiskCache<CheckedScenario>(folder, 'scenario'), new FileHasher()];
  const key = sha256(JSON.stringify([hasher.hash(here), process.versions.v8, text]));
  const known = cache.read(key, hasher);
  if (known) return known;
  const checked = await check();
  cache.write(new Map([[key, checked]]), {});
  return checked;
}
