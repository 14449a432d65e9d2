import { plot, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { printable } from '../../text/format.js';
import { Markup, markup } from '../markup.js';

const WIDTHS = { wide: 960, narrow: 368 } as const;
const FONT_PIXELS = 12;
/** A generous average, since there is no browser here to measure text. */
const CHARACTER_PIXELS = 6.8;
const TICK_PIXELS = 14;

export interface Frame {
  readonly narrow: boolean;
  /** Shortens a name to what fits beside the chart. */
  readonly fit: (name: string) => string;
  /** The left margin for these names, once they are fitted. */
  readonly marginFor: (names: readonly string[]) => number;
}

export const colour = (name: string): string => `var(--${name})`;

/** For an axis: `250k`, `1.5M`. It keeps every digit, so that close ticks stay distinct. */
export function shortCount(count: number): string {
  const thousands = Math.min(Math.floor(String(Math.round(count)).slice(1).length / 3), 4);
  return `${Number((count / 1000 ** thousands).toPrecision(12))}${['', 'k', 'M', 'G', 'T'][thousands]}`;
}

function frameOf(narrow: boolean): Frame {
  const most = narrow ? 15 : 30;
  const fit = (name: string): string => {
    const text = printable(name);
    return text.length <= most ? text : `${text.slice(0, most / 2 - 1)}…${text.slice(-Math.floor(most / 2))}`;
  };
  const marginFor = (names: readonly string[]): number =>
    TICK_PIXELS + CHARACTER_PIXELS * Math.max(3, ...names.map((name) => fit(name).length));
  return { narrow, fit, marginFor };
}

/** Drawn twice, for a desk and for a phone: one drawing that is scaled down would have text too small to read. */
export function chart(description: string, draw: (frame: Frame) => PlotOptions): Markup {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const drawings = Object.entries(WIDTHS).map(([name, width]) => {
    const svg = plot({
      document,
      width,
      ariaLabel: description,
      marginBottom: 42,
      ...draw(frameOf(name === 'narrow')),
    });
    svg.querySelector('style')?.remove();
    svg.setAttribute('class', name);
    svg.setAttribute('role', 'img');
    svg.setAttribute('font-size', String(FONT_PIXELS));
    return new Markup(svg.outerHTML);
  });
  return markup`<figure>${drawings}</figure>`;
}
