import { InputError } from '../../support/index.js';

/** A figure with its 95% interval. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** The normal quantile for a two-sided 95% interval. */
export const Z_95 = 1.959963984540054;

export function exactly(value: number): Estimate {
  return { value, low: value, high: value };
}

/** Wilson's score interval for a share. With no trials, nothing is known. */
export function wilson(successes: number, trials: number): Estimate {
  if (trials === 0) return { value: 0, low: 0, high: 1 };
  const value = successes / trials;
  const pull = (Z_95 * Z_95) / trials;
  const centre = (value + pull / 2) / (1 + pull);
  const half = (Z_95 * Math.sqrt((value * (1 - value) + pull / 4) / trials)) / (1 + pull);
  return { value, low: successes === 0 ? 0 : centre - half, high: successes === trials ? 1 : centre + half };
}

export function scaled({ value, low, high }: Estimate, factor: number): Estimate {
  return { value: value * factor, low: low * factor, high: high * factor };
}

/** The sum of independent estimates, by the method of variance estimates recovery (MOVER). */
export function sumOf(parts: readonly Estimate[]): Estimate {
  if (parts.length === 1) return parts[0];
  const value = parts.reduce((total, part) => total + part.value, 0);
  return {
    value,
    low: Math.max(0, value - Math.hypot(...parts.map((part) => part.value - part.low))),
    high: value + Math.hypot(...parts.map((part) => part.high - part.value)),
  };
}

/**
 * The ratio of independent estimates, by MOVER: each end is the r at which the interval of `top - r * bottom` just
 * reaches zero. It keeps the skew of Wilson's intervals, so it still holds where `top` saw no failure at all.
 */
export function ratioOf(top: Estimate, bottom: Estimate): Estimate | null {
  if (bottom.low <= 0) return null;
  const value = top.value / bottom.value;
  if (top.low === top.high && bottom.low === bottom.high) return exactly(value);
  const product = top.value * bottom.value;
  const spread = (estimate: Estimate, end: number): number => end * (2 * estimate.value - end);
  const root = (a: number, b: number): number => Math.sqrt(Math.max(0, product * product - a * b));
  const [topLow, topHigh] = [spread(top, top.low), spread(top, top.high)];
  const [bottomLow, bottomHigh] = [spread(bottom, bottom.low), spread(bottom, bottom.high)];
  return {
    value,
    low: top.low === 0 ? 0 : topLow / (product + root(topLow, bottomHigh)),
    high: (product + root(topHigh, bottomLow)) / bottomLow,
  };
}

/** A share written as `0.01` or `1%`. */
export function parseShare(text: string): number | undefined {
  const [, digits, percent] = /^\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(%?)\s*$/i.exec(text) ?? [];
  return digits === undefined ? undefined : Number(digits) / (percent ? 100 : 1);
}

/** The least sample whose 95% interval is within ± `margin`, whatever the share turns out to be. */
export function samplesForMargin(margin: number | string): number {
  const share = typeof margin === 'number' ? margin : parseShare(margin);
  if (share === undefined || !(share > 0 && share <= 0.5)) {
    throw new InputError(`the margin "${margin}" must be above 0 and at most 50%, written as 1% or 0.01`);
  }
  return Math.ceil((Z_95 / (2 * share)) ** 2);
}
