import { line, ruleY } from '@observablehq/plot';
import type { Latencies } from '../digest/latency.js';
import type { Markup } from '../markup.js';
import { chart, colour } from './chart.js';

export interface Curve {
  readonly colour: string;
  readonly latencies: Latencies;
}

/** Cumulative curves, on which several configurations can be compared without hiding one another. */
export function latencyChart(title: string, curves: readonly Curve[]): Markup {
  const drawn = curves.map((curve) => ({ stroke: colour(curve.colour), points: curve.latencies.cumulative() }));
  const decades = drawn.flatMap(({ points }) => points.map(({ cycles }) => Math.log10(cycles)));
  const [first, last] = [
    Math.floor(decades.reduce((a, b) => Math.min(a, b))),
    Math.floor(decades.reduce((a, b) => Math.max(a, b))) + 1,
  ];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => 10 ** (first + index));
  return chart(title, () => ({
    height: 220,
    marginTop: 26,
    x: {
      type: 'log',
      domain: [10 ** first, 10 ** last],
      ticks,
      tickFormat: (cycles: number) => shortCount(cycles),
      grid: true,
      label: `${title} (cycles)`,
      labelArrow: 'none',
      labelAnchor: 'center',
    },
    y: { domain: [0, 100], ticks: 4, grid: true, label: 'share within that time (%)', labelArrow: 'none' },
    marks: [
      ruleY([0]),
      ...drawn.map(({ stroke, points }) =>
        line([[points[0].cycles, 0], ...points.map(({ cycles, share }) => [cycles, 100 * share]), [10 ** last, 100]], {
          curve: 'step-after',
          stroke,
          strokeWidth: 2,
        }),
      ),
    ],
  }));
}

function shortCount(count: number): string {
  const thousands = Math.min(Math.floor(Math.round(Math.log10(count)) / 3), 4);
  return `${count / 1000 ** thousands}${['', 'k', 'M', 'G', 'T'][thousands]}`;
}
