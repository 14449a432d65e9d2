import { join } from 'node:path';
import { elfImageOf, loadSources, type Program, type ProgramRequest, writeElf } from '../../src/compiler/index.js';
import { createMachine, loadFirmware } from '../../src/machine/index.js';

export const GUEST = join(import.meta.dirname, 'guest');
export const BOARD = join(GUEST, 'board.ts');
export const RAM_BASE = 0x8000_0000;
const LIMIT_CYCLES = 50_000_000;
const PRELUDE = "import { hidden, program, put } from './board';\n";

/** Where a module that exists only in memory pretends to lie. */
export function fileOf(name: string): string {
  return join(GUEST, `${name.replace(/\W+/g, '-')}.ts`);
}

/** Checks many small modules at once. Each sees `hidden`, `program` and `put`, and its `main` is what runs. */
export async function loadModules(modules: Record<string, string>) {
  const virtualFiles = Object.fromEntries(
    Object.entries(modules).map(([name, text]) => [
      fileOf(name),
      PRELUDE + text + (text.includes('function main(') ? '\nprogram.register(main);' : ''),
    ]),
  );
  const sources = await loadSources(Object.keys(virtualFiles), { virtualFiles });
  return (name: string, request: Partial<ProgramRequest> = {}) =>
    sources.compile({
      entry: BOARD,
      baseAddress: RAM_BASE,
      ...request,
      roots: [{ file: fileOf(name), owner: 'test' }, ...(request.roots ?? [])],
    });
}

export function elfOf(program: Program): Uint8Array {
  return writeElf(elfImageOf(program));
}

export function runElf(elf: Uint8Array, limitCycles = LIMIT_CYCLES) {
  const machine = createMachine(loadFirmware(elf), { ramBytes: 4 << 20 });
  machine.run({ untilCycle: limitCycles });
  if (machine.exitCode !== 0) throw new Error(`exit code ${machine.exitCode} after:\n${machine.consoleText()}`);
  return machine;
}

/** The words that the program puts out, as signed numbers. */
export function run(program: Program): number[] {
  const lines = runElf(elfOf(program)).consoleText().split('\n').slice(0, -1);
  return lines.map((line) => parseInt(line, 16) | 0);
}
