import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createRequire } from 'node:module';
import type { Environment } from '@faultline/platform/system';

const manifest = createRequire(import.meta.url).resolve('@faultline/runner/package.json');

export const RUNNER_VERSION = (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;

/** Plugins are looked for beside the user's files first, and then beside the runner. */
export function withRunnerFolder<T extends Environment>(environment: T): T {
  return { ...environment, searchFrom: [...(environment.searchFrom ?? []), dirname(manifest)] };
}
