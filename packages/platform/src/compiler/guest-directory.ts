import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The `guest` folder of the running platform, whether this module runs from source or from a bundle. */
export function guestDirectory(): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'guest', 'language.d.ts'))) return join(folder, 'guest');
  }
  throw new Error('the platform is installed without its guest folder');
}
