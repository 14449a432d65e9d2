import { OUTCOMES, type Rank } from '@faultline/platform/faults';
import { campaignsOf, isComparison } from '../library/results.js';
import type { CampaignResult, ComparisonResult, StudyResult } from '../library/results.js';
import {
  CONTRASTS,
  describeContrast,
  describeEffort,
  describeFaults,
  describeIncompleteness,
  describeSubject,
} from './figures.js';
import { OUTCOME_MEANINGS, RANKING_TITLES, RATES, shareOf, type Figure } from './figures.js';
import {
  duration,
  estimate,
  integer,
  interval,
  magnitude,
  NO_FIGURE,
  percent,
  printable,
  shortLine,
} from './format.js';
import { modelComparison } from './mixed-comparison.js';
import { heading, paragraphs, renderTable } from './table.js';

const RANKS_SHOWN = 5;

function outcomeTable(result: CampaignResult): string {
  const rows = OUTCOMES.map((outcome) => {
    const count = result.outcomes[outcome];
    return [outcome, integer(count), percent(shareOf(count, result)), OUTCOME_MEANINGS[outcome]];
  });
  return renderTable({
    header: ['outcome', result.method === 'exhaustive' ? 'faults' : 'runs', 'share', ''],
    rows,
    align: ['left', 'right', 'right', 'left'],
  });
}

function rateTable(result: CampaignResult): string {
  const rows = RATES.flatMap(({ name, meaning, of, format }) => {
    const figure = of(result);
    return figure ? [[name, format(figure.value), interval(figure, format), meaning]] : [];
  });
  const header = ['figure', 'value', rows.some((row) => row[2]) ? '95% interval' : '', ''];
  return renderTable({ header, rows, align: ['left', 'right', 'left', 'left'] });
}

function modelTable({ models }: CampaignResult): string | false {
  const rows = models.map(({ name, samples, faultSpace, failures }) => [
    name,
    integer(samples),
    magnitude(faultSpace),
    estimate(failures, magnitude),
  ]);
  return models.length > 1 && renderTable({ header: ['model', 'samples', 'fault space', 'failures'], rows });
}

function rankingTable({ vulnerable }: CampaignResult, title: string): string | false {
  const line = (kind: string, { name, share, failures, line: source }: Rank): string[] => [
    kind,
    name,
    percent(share),
    magnitude(failures),
    shortLine(source ?? ''),
  ];
  const rows = (['functions', 'data', 'registers'] as const).flatMap((kind) =>
    vulnerable[kind].slice(0, RANKS_SHOWN).map((rank, index) => line(index === 0 ? RANKING_TITLES[kind] : '', rank)),
  );
  const header = [title, '', 'share', 'failures', rows.some((row) => row[4]) ? 'worst line' : ''];
  return rows.length > 0 && renderTable({ header, rows, align: ['left', 'left', 'right', 'right', 'left'] });
}

function formatCampaign(result: CampaignResult): string {
  const { golden } = result;
  const opening = [
    heading(`${describeSubject(result)}: ${describeFaults(result)}`),
    describeEffort(result),
    `fault-free run: ${integer(golden.cycles)} cycles, ${integer(golden.instructions)} instructions`,
  ];
  return paragraphs(
    opening.join('\n'),
    describeIncompleteness(result),
    outcomeTable(result),
    rateTable(result),
    modelTable(result),
    rankingTable(result, 'where it hurts'),
  );
}

/** A figure of each campaign, and under it the intervals, which keeps the columns narrow. */
function figureRows<Campaign>(
  { name, of, format }: Figure<Campaign>,
  campaigns: readonly (Campaign | undefined)[],
): string[][] {
  const figures = campaigns.map((campaign) => (campaign ? of(campaign) : null));
  if (figures.every((figure) => figure === null)) return [];
  const intervals = figures.map((figure) => interval(figure, format));
  const values = [name, ...figures.map((figure) => (figure ? format(figure.value) : NO_FIGURE))];
  return intervals.some(Boolean) ? [values, ['  95% interval', ...intervals]] : [values];
}

function formatComparison({ campaigns }: ComparisonResult): string {
  const [baseline, ...others] = campaigns;
  const row = (name: string, cell: (campaign: CampaignResult) => string): string[] => [name, ...campaigns.map(cell)];
  const rows = [
    ...OUTCOMES.map((outcome) => row(outcome, (campaign) => integer(campaign.outcomes[outcome]))),
    [],
    ...RATES.flatMap((figure) => figureRows(figure, campaigns)),
    [],
    row('fault space', ({ faultSpace }) => magnitude(faultSpace)),
    row('fault-free cycles', ({ golden }) => integer(golden.cycles)),
    ...CONTRASTS.flatMap((figure) => figureRows(figure, [undefined, ...others])),
  ];
  const targets = [...new Set(campaigns.map(({ target }) => target))].join(', ');
  const total = (read: (campaign: CampaignResult) => number): number =>
    campaigns.reduce((sum, each) => sum + read(each), 0);
  const effort = `${integer(total((each) => each.experiments))} experiments executed in ${duration(total((each) => each.seconds))}`;
  return paragraphs(
    `${heading(`${targets}: ${describeFaults(baseline)}`)}\n${effort}`,
    campaigns.map(describeIncompleteness).find(Boolean),
    renderTable({ header: row('', ({ label }) => label), rows }),
    modelComparison(campaigns),
    others.map((campaign) => printable(describeContrast(campaign, baseline))).join('\n'),
  );
}

export function formatStudy(result: StudyResult): string {
  return isComparison(result) ? formatComparison(result) : paragraphs(...campaignsOf(result).map(formatCampaign));
}
