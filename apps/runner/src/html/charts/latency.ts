import { line, ruleY } from '@observablehq/plot';
import type { Latencies } from '../digest/latency.js';
import type { Markup } from '../markup.js';
import { chart, colour, shortCount } from './chart.js';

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
  const steps = last - first <= 2 ? [1, 2, 5] : [1];
  const ticks = [
    ...Array.from({ length: last - first }, (_, index) => steps.map((step) => step * 10 ** (first + index))).flat(),
    10 ** last,
  ];
  return chart(title, () => ({
    height: 220,
    marginTop: 26,
    x: {
      type: 'log',
      domain: [10 ** first, 10 ** last],
      ticks,
      tickFormat: shortCount,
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
