import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of an outside program. Where it is missing the test skips with the reason, or fails when CI=true. */
export function requireTool(context: Pick<TestContext, 'skip'>, name: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = folders.map((folder) => join(folder, name)).find(isExecutable);
  if (path) return path;
  const reason = `${name} is not installed`;
  if (process.env.CI === 'true') throw new Error(`${reason}, and tests never skip when CI=true`);
  console.warn(`skipped: ${reason}`);
  return context.skip(reason);
}
