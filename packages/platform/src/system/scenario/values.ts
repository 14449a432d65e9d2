// The numbers and truth values of scenarios, overrides and options, with one wording for each mistake.

import { formatSize, InputError, parseInteger, parseSize, unknownName } from '../../support/index.js';
import { PAGE_BYTES } from '../../../guest/abi/index.js';
import { BOARD } from '../../machine/index.js';
import { LIMITS } from '../limits.js';
import type { Settings } from './definition.js';

export interface Range {
  readonly min: number;
  readonly max: number;
}

export const MAX_WORD = 0xffff_ffff;

export const RANGES = {
  word: { min: 0, max: MAX_WORD },
  /** Signed or unsigned. */
  anyWord: { min: -(2 ** 31), max: MAX_WORD },
  cycles: { min: 1, max: Number.MAX_SAFE_INTEGER },
  harts: { min: 1, max: LIMITS.harts },
  ram: { min: PAGE_BYTES, max: LIMITS.ramBytes },
  seed: { min: 0, max: MAX_WORD },
  roundCycles: { min: 1, max: LIMITS.roundCycles },
  clockHz: { min: BOARD.timebaseHz, max: 4_000_000_000 },
} as const;

const TRUTHS: Readonly<Record<string, boolean>> = {
  true: true,
  yes: true,
  on: true,
  false: false,
  no: false,
  off: false,
};

function shown(value: unknown): string {
  return (JSON.stringify(value) ?? 'nothing').slice(0, 60);
}

function numberOf(value: unknown, parse: (text: string) => number | undefined): number | undefined {
  if (typeof value === 'string') return parse(value);
  return typeof value === 'number' && Number.isSafeInteger(value) ? value : undefined;
}

export function toInteger(value: unknown, { min, max }: Range): number {
  const number = numberOf(value, parseInteger);
  if (number === undefined)
    throw new InputError(`expected a whole number such as 1_000 or 0x1f, but got ${shown(value)}`);
  if (number < min || number > max) throw new InputError(`${number} is outside the range of ${min} to ${max}`);
  return number;
}

export function toSize(value: unknown, { min, max }: Range): number {
  const bytes = numberOf(value, parseSize);
  if (bytes === undefined) throw new InputError(`expected a size such as 4096, 64K or 64MiB, but got ${shown(value)}`);
  if (bytes < min || bytes > max) {
    throw new InputError(`${formatSize(bytes)} is outside the range of ${formatSize(min)} to ${formatSize(max)}`);
  }
  return bytes;
}

export function toBoolean(value: unknown): boolean {
  const word = String(value).trim().toLowerCase();
  if (Object.hasOwn(TRUTHS, word)) return TRUTHS[word];
  throw new InputError(`expected true or false, but got ${shown(value)}`);
}

/** Puts `label` before the message of an input error. */
export function labelled<Result>(label: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${label}: ${error.message}`) : error;
  }
}

/** `label` is the override's name on the command line. */
export function integerOverride(label: string, value: unknown, range: Range): number | undefined {
  return value === undefined ? undefined : labelled(label, () => toInteger(value, range));
}

/** The options of a judge or peer that takes whole numbers only, each with its range and default. */
export function integerOptions<Name extends string>(
  given: Settings,
  specs: Readonly<Record<Name, Range & { readonly default: number }>>,
): Record<Name, number> {
  const names = Object.keys(specs) as Name[];
  const stranger = Object.keys(given).find((name) => !Object.hasOwn(specs, name));
  if (stranger !== undefined) throw unknownName('option', stranger, names);
  const valueOf = (name: Name): number =>
    given[name] === undefined ? specs[name].default : labelled(name, () => toInteger(given[name], specs[name]));
  return Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Record<Name, number>;
}
