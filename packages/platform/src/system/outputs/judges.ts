// The judges of a domain's lines.

import { InputError, unknownName } from '../../support/index.js';
import type { Judge, OutputLine, Verdict } from '../api/outputs.js';
import type { ActivePlugin } from '../plugins/context.js';
import type { Settings } from '../scenario/definition.js';
import type { Domain } from '../scenario/scenario.js';
import { integerOptions } from '../scenario/values.js';

type Lines = readonly OutputLine[];

export const RIGHT: Verdict = { verdict: 'right' };

export function wrong(reason: string): Verdict {
  return { verdict: 'wrong', reason };
}

export function incomplete(reason: string): Verdict {
  return { verdict: 'incomplete', reason };
}

function framed({ sequence, text }: OutputLine): string {
  return `${sequence} ${text}`;
}

function shown({ sequence, text }: OutputLine): string {
  return `line ${sequence} ${JSON.stringify(text)}`;
}

function byCount(count: number, expected: number): Verdict {
  return count < expected ? incomplete(`${count} of ${expected} lines`) : RIGHT;
}

function exact(lines: Lines, golden: Lines): Verdict {
  const index = lines.findIndex((line, at) => at >= golden.length || framed(line) !== framed(golden[at]));
  if (index < 0) return byCount(lines.length, golden.length);
  return wrong(
    `${shown(lines[index])} ${index < golden.length ? `should be ${shown(golden[index])}` : 'is one too many'}`,
  );
}

/** The first of each line. A retried hypercall, a restart and a replica all repeat lines. */
function withoutRepeats(lines: Lines): OutputLine[] {
  const seen = new Set<string>();
  return lines.filter((line) => !seen.has(framed(line)) && seen.add(framed(line)));
}

function inAnyOrder(keyOf: (line: OutputLine) => string): Judge['judge'] {
  return (lines, golden) => {
    const expected = new Set(golden.map(keyOf));
    const stranger = lines.find((line) => !expected.has(keyOf(line)));
    return stranger
      ? wrong(`${shown(stranger)} is not expected`)
      : byCount(new Set(lines.map(keyOf)).size, expected.size);
  };
}

const CYCLES = { min: 0, max: Number.MAX_SAFE_INTEGER };
const UNSET = -1;

function deadlineOptions(options: Settings): Record<'slackCycles' | 'periodCycles' | 'startCycle', number> {
  const parsed = integerOptions(options, {
    slackCycles: { ...CYCLES, default: UNSET },
    periodCycles: { ...CYCLES, default: UNSET },
    startCycle: { ...CYCLES, default: UNSET },
  });
  if (parsed.slackCycles === UNSET) throw new InputError('the deadline judge needs the option slackCycles');
  if (parsed.startCycle !== UNSET && parsed.periodCycles === UNSET)
    throw new InputError('startCycle needs periodCycles');
  return parsed;
}

function deadline(allLines: Lines, allGolden: Lines, options: Settings): Verdict {
  const [lines, golden] = [withoutRepeats(allLines), withoutRepeats(allGolden)];
  const verdict = exact(lines, golden);
  if (verdict.verdict === 'wrong') return verdict;
  const { slackCycles, periodCycles, startCycle } = deadlineOptions(options);
  for (const [index, line] of lines.entries()) {
    const start = startCycle === UNSET ? golden[0].cycle : startCycle;
    const due = slackCycles + (periodCycles === UNSET ? golden[index].cycle : start + index * periodCycles);
    if (line.cycle > due) return wrong(`${shown(line)} missed its deadline by ${line.cycle - due} cycles`);
  }
  return verdict;
}

const JUDGES: Readonly<Record<string, Judge>> = {
  exact: { judge: exact },
  deduplicated: { judge: (lines, golden) => exact(withoutRepeats(lines), withoutRepeats(golden)) },
  replies: { judge: inAnyOrder(framed) },
  unordered: { judge: inAnyOrder(({ text }) => text) },
  deadline: { judge: deadline, check: deadlineOptions },
  none: { judge: () => RIGHT },
};

/** One of the platform's own, or of a plugin's under `plugin/name`. */
export function findNamed<Item>(
  what: string,
  name: string,
  own: Readonly<Record<string, Item>>,
  plugins: readonly (readonly [string, Readonly<Record<string, Item>> | undefined])[],
): Item {
  const items = new Map(Object.entries(own));
  for (const [plugin, named = {}] of plugins) {
    for (const [key, item] of Object.entries(named)) items.set(`${plugin}/${key}`, item);
  }
  const item = items.get(name);
  if (item !== undefined) return item;
  const [owner, key] = name.split('/');
  if (key !== undefined && !plugins.some(([plugin]) => plugin === owner)) {
    throw new InputError(`the ${what} "${name}" needs its plugin; add ${owner} to "requires"`);
  }
  throw unknownName(what, name, items.keys());
}

/** The judge that a domain names, once it has accepted its options. */
export function findJudge({ name, options }: Domain['judge'], plugins: readonly ActivePlugin[]): Judge {
  const judge = findNamed(
    'judge',
    name,
    JUDGES,
    plugins.map(({ plugin }) => [plugin.name, plugin.judges]),
  );
  if (judge.check) judge.check(options);
  else if (Object.keys(options).length > 0) throw new InputError(`the judge "${name}" takes no options`);
  return judge;
}
