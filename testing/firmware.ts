import { fileURLToPath } from 'node:url';

/** The path of a file in `testing/firmware`, such as `sort.elf`. */
export function firmwarePath(name: string): string {
  return fileURLToPath(new URL(`firmware/${name}`, import.meta.url));
}
