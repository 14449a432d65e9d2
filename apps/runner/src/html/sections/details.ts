// The sections between the answer and the table of experiments.
import { OUTCOMES, type Rank, type Vulnerabilities } from '@faultline/platform/faults';
import { RANKING_TITLES } from '../../text/figures.js';
import { integer, magnitude, percent, printable, shortLine } from '../../text/format.js';
import { latencyChart } from '../charts/latency.js';
import { mapChart } from '../charts/map.js';
import type { Path } from '../digest/ladder.js';
import {
  legend,
  markup,
  numberCell,
  numberHeader,
  table,
  textCell,
  textHeader,
  type Content,
  type Markup,
} from '../markup.js';
import { SERIES } from '../style.js';
import { outcomeLegend } from './answer.js';
import { bar, forEachCampaign, type Reported } from './section.js';

const RANKS_SHOWN = 10;
const PATHS_SHOWN = 12;
/** A dense map takes up to 400 kB. */
const MOST_MAPS = 10;
const QUANTILES = { median: 0.5, '90%': 0.9, longest: 1 };

export function mapSection(campaigns: readonly Reported[]): Content {
  let room = MOST_MAPS;
  const drawn = campaigns.filter(({ digest }) => (room -= digest.maps.size) >= 0);
  return markup`<p class="note">Each cell shows its commonest outcome other than masked, and is paler where most of its faults were masked.
In a blank cell no fault was ${campaigns.some(({ result }) => result.method === 'exhaustive' && result.prune) ? 'ever read' : 'sampled'}.${drawn.length < campaigns.length && ` Only the first ${drawn.length} campaigns are drawn.`}</p>
${outcomeLegend(drawn.map(({ result }) => result))}
${forEachCampaign(drawn, ({ digest }) => digest.maps.size > 0 && markup`${[...digest.maps.values()].map(mapChart)}`, 'No fault landed.')}`;
}

function rankingTable(kind: keyof Vulnerabilities, ranks: readonly Rank[]): Markup {
  const rows = ranks
    .slice(0, RANKS_SHOWN)
    .map(({ name, share, failures, line }) => [
      textCell([
        markup`<code title="${printable(name)}">${printable(kind === 'lines' ? shortLine(name) : name)}</code> `,
        line !== undefined &&
          markup`<span class="note" title="${printable(line)}">${printable(shortLine(line))}</span>`,
        bar([{ colour: 'paper', share }]),
      ]),
      numberCell(percent(share)),
      numberCell(magnitude(failures)),
    ]);
  return table([textHeader(RANKING_TITLES[kind]), numberHeader('share'), numberHeader('failures')], rows);
}

export function rankingSection(campaigns: readonly Reported[]): Content {
  const part = ({ result: { vulnerable } }: Reported): Markup | false => {
    const kinds = (['functions', 'lines', 'data', 'registers'] as const).filter((kind) => vulnerable[kind].length > 0);
    return (
      kinds.length > 0 &&
      markup`<div class="columns">${kinds.map((kind) => rankingTable(kind, vulnerable[kind]))}</div>`
    );
  };
  return markup`<p class="note">What was running, or was hit, when the faults that were not survived landed.</p>
${forEachCampaign(campaigns, part, 'There are no failures to rank.')}`;
}

export function latencySection(campaigns: readonly Reported[]): Content {
  const phases = [
    { key: 'detection', title: 'Detection', axis: 'from the fault to its detection' },
    { key: 'recovery', title: 'Recovery', axis: 'from detection to recovery' },
  ] as const;
  const parts = phases.flatMap(({ key, title, axis }) => {
    const curves = campaigns
      .map(({ result, digest }, index) => ({
        text: result.label,
        colour: SERIES[index % SERIES.length],
        latencies: digest[key],
      }))
      .filter(({ latencies }) => latencies.total > 0);
    if (curves.length === 0) return [];
    const header = [textHeader('cycles'), ...['faults', ...Object.keys(QUANTILES)].map(numberHeader)];
    const rows = curves.map(({ text, latencies }) => [
      textCell(text),
      numberCell(integer(latencies.total)),
      ...Object.values(QUANTILES).map((share) =>
        numberCell(integer(Number((latencies.quantile(share) ?? 0).toPrecision(3)))),
      ),
    ]);
    return [
      markup`<h3>${title}</h3>${campaigns.length > 1 && legend(curves)}${latencyChart(axis, curves)}${table(header, rows)}`,
    ];
  });
  return parts.length > 0 ? parts : markup`<p>No detection was recorded.</p>`;
}

function pathRow({ steps, outcomes, weight }: Path, heaviest: number): Content[] {
  const ends = OUTCOMES.flatMap((outcome) =>
    outcomes[outcome] ? [{ colour: outcome, share: outcomes[outcome] / heaviest }] : [],
  );
  const tally = ends.map(({ colour }) => `${magnitude(outcomes[colour] ?? 0)} ${colour}`).join(', ');
  return [
    markup`<td class="path">${printable(steps.join(' → '))}</td>`,
    numberCell(magnitude(weight)),
    markup`<td style="width:30%">${bar(ends)}<small>${tally}</small></td>`,
  ];
}

export function ladderSection(campaigns: readonly Reported[]): Content {
  const part = ({ digest }: Reported): Markup | false => {
    const paths = digest.ladder.ranked();
    const rest = paths.slice(PATHS_SHOWN).reduce((total, { weight }) => total + weight, 0);
    const rows = paths.slice(0, PATHS_SHOWN).map((path) => pathRow(path, paths[0].weight));
    const header = [textHeader('path'), numberHeader('faults'), textHeader('outcomes')];
    return (
      paths.length > 0 &&
      markup`${table(header, rows)}${rest > 0 && markup`<p class="note">${magnitude(rest)} more took rarer paths.</p>`}`
    );
  };
  return markup`<p class="note">A failure that one rung does not recover goes to the next: object → domain → hart → kernel → instance → halt.</p>
${forEachCampaign(campaigns, part, 'No failure reached the ladder.')}`;
}
