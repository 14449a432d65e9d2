import { OUTCOMES } from '@faultline/platform/faults';
import { barX, dot, ruleX, ruleY } from '@observablehq/plot';
import type { CampaignResult } from '../../library/results.js';
import { shareOf } from '../../text/figures.js';
import type { Markup } from '../markup.js';
import { chart, colour, type Frame } from './chart.js';

const ROW_PIXELS = 34;
const AXIS_PIXELS = 50;

function rowsOf(campaigns: readonly CampaignResult[], { fit, marginFor }: Frame): object {
  return {
    height: campaigns.length * ROW_PIXELS + AXIS_PIXELS,
    marginTop: 4,
    marginLeft: marginFor(campaigns.map(({ label }) => label)),
    y: {
      type: 'band',
      domain: campaigns.map((_, index) => index),
      tickFormat: (index: number) => fit(campaigns[index].label),
      tickSize: 0,
      label: null,
      padding: 0.2,
    },
  };
}

export function outcomeChart(campaigns: readonly CampaignResult[]): Markup {
  const parts = campaigns.flatMap((campaign, index) =>
    OUTCOMES.map((outcome) => ({
      index,
      fill: colour(outcome),
      percent: 100 * shareOf(campaign.outcomes[outcome], campaign),
    })),
  );
  return chart('The share of each outcome', (frame) => ({
    ...rowsOf(campaigns, frame),
    x: { domain: [0, 100], label: 'share of the faults (%)', labelArrow: 'none', labelAnchor: 'center' },
    color: { type: 'identity' },
    marks: [barX(parts, { x: 'percent', y: 'index', fill: 'fill' })],
  }));
}

/** For one model, since the fault spaces of a mix differ by orders of magnitude. */
export function failureChart(campaigns: readonly CampaignResult[], model: number): Markup {
  const points = campaigns.map(({ models }, index) => ({ index, ...models[model].failures }));
  const kind = campaigns[0].models.length > 1 ? `${campaigns[0].models[model].name} ` : '';
  const most = Math.max(1, ...points.map(({ high }) => high));
  const exponent = Math.floor(Math.log10(most) / 3) * 3;
  const unit =
    ['', 'thousands of ', 'millions of ', 'billions of ', 'trillions of '].at(exponent / 3) ?? `1e${exponent} `;
  return chart('Absolute failures, with intervals', (frame) => ({
    ...rowsOf(campaigns, frame),
    x: {
      domain: [0, most / 10 ** exponent],
      transform: (value: number) => value / 10 ** exponent,
      nice: true,
      grid: true,
      ticks: frame.narrow ? 4 : 8,
      label: `${unit}${kind}faults not survived`,
      labelArrow: 'none',
      labelAnchor: 'center',
    },
    marks: [
      barX(points, { x: 'value', y: 'index', fill: colour('paper'), fillOpacity: 0.45 }),
      ruleY(points, { x1: 'low', x2: 'high', y: 'index', strokeWidth: 2 }),
      dot(points, { x: 'value', y: 'index', fill: 'currentColor' }),
      ruleX([0]),
    ],
  }));
}
