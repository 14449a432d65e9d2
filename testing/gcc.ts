import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { GCC } from './qemu.js';
import { requireTool } from './tools.js';

/** A folder that is removed when the test ends. */
export function scratchFolder(context: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Writes `files`, given by name, runs gcc in their folder, and returns the path of the ELF. */
export function buildWithGcc(
  context: TestContext,
  files: Readonly<Record<string, string>>,
  flags: readonly string[],
): string {
  const gcc = requireTool(context, GCC);
  const folder = scratchFolder(context);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const target = ['-march=rv32imac', '-misa-spec=2.2', '-mabi=ilp32', '-Wl,--no-warn-rwx-segments'];
  execFileSync(gcc, [...target, ...flags, '-o', 'program.elf'], { cwd: folder, stdio: 'pipe' });
  return join(folder, 'program.elf');
}
