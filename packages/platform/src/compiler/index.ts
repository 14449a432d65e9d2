import type { LoadOptions, Sources } from './program.js';

export { elfImageOf, type ElfImage, type ElfSegment, type ElfSymbol } from './elf/image.js';
export { writeElf } from './elf/write-elf.js';
export { guestDirectory } from './guest-directory.js';
export * from './program.js';
export type * from './transform.js';

/**
 * Parses and checks `files` and all that they import, once for all the programs of an image. TypeScript itself is
 * loaded by the first call. `@faultline/platform/guest/*` always means the running platform's guest folder.
 * Throws an `InputError` for a missing file or a type error.
 */
export async function loadSources(files: readonly string[], options: LoadOptions = {}): Promise<Sources> {
  const { checkSources } = await import('./compile.js');
  return checkSources(files, options);
}
