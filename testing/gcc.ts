import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { firmwarePath } from './firmware.js';
import { GCC } from './qemu.js';
import { scratchFolder } from './scratch.js';
import { requireTool } from './tools.js';

/** Writes `files`, given by name, runs gcc in their folder, and returns the path of the ELF. */
export function buildWithGcc(
  context: TestContext,
  files: Readonly<Record<string, string>>,
  flags: readonly string[],
): string {
  const gcc = requireTool(context, GCC);
  const folder = scratchFolder(files);
  const target = ['-march=rv32imac', '-misa-spec=2.2', '-mabi=ilp32', '-Wl,--no-warn-rwx-segments'];
  execFileSync(gcc, [...target, ...flags, '-o', 'program.elf'], { cwd: folder, stdio: 'pipe' });
  return join(folder, 'program.elf');
}

/** A C file with the start-up code and memory map of the test firmware. */
export function buildForBoard(context: TestContext, source: string, flags: readonly string[]): string {
  const board = ['-ffreestanding', '-nostdlib', '-I', firmwarePath(''), '-T', firmwarePath('virt.ld')];
  return buildWithGcc(context, {}, [...flags, ...board, firmwarePath('start.S'), source]);
}
