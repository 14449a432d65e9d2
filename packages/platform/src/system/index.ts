import type { Environment, OpenOptions, Overrides, SystemImage, Target } from './api/image.js';
import type { Catalogue, InstalledPlugin } from './api/plugin.js';
import type { System } from './api/system.js';

export type * from './api/image.js';
export type * from './api/map.js';
export type * from './api/outputs.js';
export type * from './api/plugin.js';
export type * from './api/studies.js';
export type * from './api/system.js';
export { LIMITS, SCENARIO_VERSION } from './limits.js';
export type * from './scenario/definition.js';
export type * from './scenario/scenario.js';

export declare function buildImage(target: Target, overrides?: Overrides): Promise<SystemImage>;
/** Needs neither the compiler nor the files that the image was built from. Refuses plugins of other versions. */
export declare function openSystem(image: SystemImage, options?: OpenOptions): Promise<System>;
/** `buildImage`, then `openSystem`. */
export declare function buildSystem(target: Target, overrides?: Overrides): Promise<System>;
export declare function packImage(image: SystemImage): Uint8Array;
/** Checks the hash. */
export declare function unpackImage(bytes: Uint8Array): SystemImage;
export declare function loadPlugin(specifier: string, environment?: Environment): Promise<InstalledPlugin>;
export declare function listInstalled(environment?: Environment): Promise<Catalogue>;
/** Writes the ELF to `path`, with any disks beside it, and gives the QEMU command and what QEMU cannot reproduce. */
export declare function exportImage(
  system: System,
  path: string,
): { files: string[]; qemu: string[]; warnings: string[] };
