// A caller's `cwd` is where all its relative paths start: the platform sees to the target's, and this to the others.
import { resolve } from 'node:path';
import type { Environment, Target } from '@faultline/platform/system';
import { isStandardOutput } from '../export/output-file.js';

const FILE_OPTIONS = ['db', 'html', 'trace', 'faultList'];

export function pathFrom({ cwd }: Environment, path: string): string {
  return cwd === undefined || isStandardOutput(path) ? path : resolve(cwd, path);
}

export function withFilesResolved<Options extends Environment>(options: Options): Options {
  const files = Object.entries(options).filter(
    ([key, value]) => FILE_OPTIONS.includes(key) && typeof value === 'string',
  );
  return { ...options, ...Object.fromEntries(files.map(([key, path]) => [key, pathFrom(options, path)])) };
}

/** The targets that may be files, which no output must replace. */
export function targetFiles(environment: Environment, targets: readonly Target[]): string[] {
  return targets.filter((target) => typeof target === 'string').map((target) => pathFrom(environment, target));
}
