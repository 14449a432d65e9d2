// Parsers for option values. They check the form; ranges that depend on the target are the library's to check.
import { nearestName, parseInteger, parseSize } from '@faultline/platform/support';
import { InvalidArgumentError } from 'commander';

type Parser<T> = (text: string) => T;

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Parser<number> {
  return (text) => {
    const value = parseInteger(text);
    if (value !== undefined && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It takes a whole number ${range}.`);
  };
}

export function size(text: string): number {
  const bytes = parseSize(text);
  if (bytes === undefined) throw new InvalidArgumentError('It takes a size such as 64M or 512KiB.');
  return bytes;
}

export function oneOf<T extends string>(names: readonly T[]): Parser<T> {
  return (text) => {
    const found = names.find((name) => name === text.trim().toLowerCase());
    if (found !== undefined) return found;
    throw new InvalidArgumentError(`It takes ${names.join(' or ')}; did you mean "${nearestName(text, names)}"?`);
  };
}

/** `1%` or `0.01`. */
export function share(text: string): number {
  const [, digits, sign] = /^\s*±?\s*(\d*\.?\d+(?:e-?\d+)?)\s*(%?)\s*$/i.exec(text) ?? [];
  const value = Number(digits) / (sign ? 100 : 1);
  if (value > 0 && value < 1) return value;
  throw new InvalidArgumentError('It takes a share between 0 and 1, such as 1% or 0.01.');
}

/** For a command that needs its standard output for something else. */
export function fileName(text: string): string {
  if (text === '-') throw new InvalidArgumentError('It takes the name of a file.');
  return text;
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** For an option whose second use would silently undo its first. */
export function once<T>(parse: Parser<T>, advice: string): (text: string, earlier?: T) => T {
  return (text, earlier) => {
    if (earlier !== undefined) throw new InvalidArgumentError(`It was already given; ${advice}.`);
    return parse(text);
  };
}
