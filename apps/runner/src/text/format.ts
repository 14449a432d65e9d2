import type { Estimate } from '@faultline/platform/faults';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const LARGEST_PLAIN_COUNT = 1e6;
const SECONDS_A_MINUTE = 60;
const MINUTES_AN_HOUR = 60;
/** Control characters, and the invisible ones that can reverse or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** `1,234,567`. Written out because `Intl` takes some 20 ms to start. */
export function integer(value: number): string {
  return BigInt(Math.round(value))
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Three significant digits, but never fewer than the whole part has. */
export function significant(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '–';
  if (Number.isInteger(value) || Math.abs(value) >= 100) return integer(value);
  return String(Number(value.toPrecision(3)));
}

/** A count that may be as large as a fault space: `812`, `3.41×10⁹`. */
export function magnitude(value: number): string {
  if (!Number.isFinite(value) || Math.abs(value) < LARGEST_PLAIN_COUNT) return significant(value);
  const [digits, exponent] = value.toExponential(2).split('e+');
  return `${digits}×10${exponent.replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])}`;
}

/** Takes as many decimals as it needs to keep a rare event from reading as 0% or 100%. */
export function percent(share: number): string {
  const MOST_DECIMALS = 6;
  for (let decimals = 1; ; decimals++) {
    const text = (share * 100).toFixed(decimals);
    const hides = (Number(text) === 0 && share !== 0) || (Number(text) === 100 && share !== 1);
    if (!hides || decimals === MOST_DECIMALS) return `${text}%`;
  }
}

/** An overhead, given as a share of the baseline: `+1.2%`. */
export function signedPercent(share: number): string {
  return `${share >= 0 ? '+' : ''}${share >= 10 ? `${integer(share * 100)}%` : percent(share)}`;
}

export function times(ratio: number): string {
  return Number.isFinite(ratio) ? `${significant(ratio)}×` : significant(ratio);
}

export const NO_FIGURE = '–';

/** `93.6% to 96.2%`; nothing where the figure is exact. */
export function interval(figure: Estimate | null, format: (value: number) => string): string {
  return !figure || figure.low === figure.high ? '' : `${format(figure.low)} to ${format(figure.high)}`;
}

/** `95.1% (93.6% to 96.2%)`; the value alone where it is exact. */
export function estimate({ value, low, high }: Estimate, format: (value: number) => string): string {
  return low === high ? format(value) : `${format(value)} (${format(low)} to ${format(high)})`;
}

export function duration(seconds: number): string {
  if (seconds < SECONDS_A_MINUTE) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / SECONDS_A_MINUTE);
  if (minutes < MINUTES_AN_HOUR) return `${minutes} min ${Math.floor(seconds % SECONDS_A_MINUTE)} s`;
  return `${Math.floor(minutes / MINUTES_AN_HOUR)} h ${minutes % MINUTES_AN_HOUR} min`;
}

export function plural(count: number, noun: string): string {
  return `${integer(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text from a guest or a user's file, on one line and with nothing in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return ESCAPES[character] ?? (code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u{${code}}`);
  });
}

/** The end of a source line's path, which is enough to know it by: `workloads/kmeans.ts:74`. */
export function shortLine(line: string): string {
  return line.split('/').slice(-2).join('/');
}

/** As `printable`, but lines stay lines. */
export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** A command that a POSIX shell splits into exactly these words. */
export function shellCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
}
