import { InputError, readTextFile } from '../../support/index.js';
import type { System } from '../../system/index.js';
import { armFaults } from '../experiment/arm.js';
import { formatFaults } from './format.js';
import { parseFaults, within } from './parse.js';

export const MAX_LIST_BYTES = 64 << 20;
export const MAX_LIST_RUNS = 1_000_000;

const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^\s*```/, 'a Markdown fence is no part of a fault list; remove it'],
  [/^\s*\/[/*]/, 'a comment starts with #'],
  [/^\s*\[/, 'a fault list is no JSON array; write one run on each line'],
];

/** The faults in a line of `report --jsonl`, so that a filtered export is a fault list. */
function faultsOfRow(line: string): string {
  try {
    const { fault } = JSON.parse(line) as { fault?: unknown };
    if (typeof fault === 'string') return fault;
  } catch {
    // Reported below.
  }
  throw new InputError('a line that begins with { must be valid JSON: one object with a "fault" string');
}

/** Without its comment, and without the quotes and empty cells that a spreadsheet adds. */
function contentOf(line: string): string {
  const mistake = PASTED.find(([pattern]) => pattern.test(line));
  if (mistake) throw new InputError(mistake[1]);
  if (line.trimStart().startsWith('{')) return faultsOfRow(line);
  // `#` within a word belongs to a private member's name.
  const text = line.replace(/(^|[\s"])#.*/, '$1').replaceAll('"', '');
  return /[^\s,;]/.test(text) ? text : '';
}

/** The runs of a fault list, one a line, in their plain form. `name` begins each error message. */
export function parseFaultList(text: string, name: string, system?: System): string[] {
  const machine = system?.createMachine();
  const runs: string[] = [];
  text.split('\n').forEach((line, index) => {
    within(
      () => `${name}:${index + 1}`,
      () => {
        const content = contentOf(line);
        if (content === '') return;
        if (runs.length === MAX_LIST_RUNS) throw new InputError(`a list holds at most ${MAX_LIST_RUNS} runs`);
        const faults = parseFaults(content);
        if (system && machine) armFaults(system, machine, faults);
        runs.push(formatFaults(faults));
      },
    );
  });
  if (runs.length === 0) throw new InputError(`${name}: the fault list holds no fault`);
  return runs;
}

/** With a system, unknown symbols, addresses and harts are reported by file and line too. */
export function readFaultList(path: string, system?: System): string[] {
  return parseFaultList(readTextFile(path, 'fault list', MAX_LIST_BYTES), path, system);
}
