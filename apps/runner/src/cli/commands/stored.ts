import { formatStory } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { isStandardOutput } from '../../export/output-file.js';
import { merge, type MergeOptions } from '../../library/merge.js';
import { replay, type ReplayOptions, type ReplayResult } from '../../library/replay.js';
import { report, type ReportOptions } from '../../library/report.js';
import { describeSubject } from '../../text/figures.js';
import { printableLines } from '../../text/format.js';
import { heading } from '../../text/table.js';
import { EXIT } from '../exit.js';
import type { JsonFlag } from '../flags.js';
import { note, print, printJson } from '../output.js';
import { conclude, statusOfRequirements } from './conclude.js';

function printStory(result: ReplayResult): void {
  print(heading(`experiment ${result.id} of ${describeSubject(result)}: ${result.fault}`));
  print(printableLines(formatStory(result).trimEnd()));
}

export async function replayCommand(db: string, id: number, flags: ReplayOptions & JsonFlag): Promise<number> {
  const result = await replay(db, id, { ...flags, onNote: note, onStory: flags.json ? undefined : printStory });
  result.warnings.forEach(note);
  if (flags.json) printJson(result);
  return EXIT.ok;
}

export async function reportCommand(db: string, flags: ReportOptions & JsonFlag): Promise<number> {
  const piped = [flags.html, flags.csv, flags.jsonl].filter(isStandardOutput).length;
  if (piped + Number(flags.json ?? false) > 1)
    throw new InputError('only one of --json, --html, --csv and --jsonl can go to standard output');
  const result = await report(db, flags);
  return piped > 0 ? statusOfRequirements(result) : conclude(result, flags);
}

export async function mergeCommand(
  out: string,
  shards: readonly string[],
  flags: MergeOptions & JsonFlag,
): Promise<number> {
  return conclude(await merge(out, shards, flags), flags);
}
