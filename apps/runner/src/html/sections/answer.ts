import { OUTCOMES, ratioOf, wilson, type Estimate, type Outcome } from '@faultline/platform/faults';
import { campaignsOf, isComparison, type CampaignResult, type StudyResult } from '../../library/results.js';
import { CONTRASTS, describeContrast, describeEffort, describeIncompleteness } from '../../text/figures.js';
import { OUTCOME_MEANINGS, RATES, shareOf, type Figure } from '../../text/figures.js';
import { estimate, integer, magnitude, percent, times } from '../../text/format.js';
import { failureChart, outcomeChart } from '../charts/answer.js';
import { legend, markup, numberCell, numberHeader, table, textHeader, type Content, type Markup } from '../markup.js';

/** The outcomes that occurred. */
export function outcomeLegend(campaigns: readonly CampaignResult[]): Markup {
  const seen = OUTCOMES.filter((outcome) => campaigns.some(({ outcomes }) => outcomes[outcome] > 0));
  return legend(seen.map((outcome) => ({ colour: outcome, text: outcome })));
}

function rowHeader(name: Content, meaning: string): Markup {
  return markup`<th scope="row">${name} <small class="meaning">${meaning}</small></th>`;
}

function estimateCell(figure: Estimate | null, format: (value: number) => string, aside?: string): Markup {
  if (!figure) return numberCell('–');
  const interval = figure.low !== figure.high && markup`<small>${format(figure.low)} to ${format(figure.high)}</small>`;
  return numberCell([aside && markup`<span class="note">${aside} · </span>`, format(figure.value), interval]);
}

function outcomeCell(campaign: CampaignResult, outcome: Outcome): Markup {
  const count = campaign.outcomes[outcome];
  const value = shareOf(count, campaign);
  const share = campaign.method === 'sampled' ? wilson(count, campaign.samples) : { value, low: value, high: value };
  return estimateCell(share, percent, magnitude(count));
}

function figureRows<Campaign>(
  figures: readonly Figure<Campaign>[],
  campaigns: readonly (Campaign | undefined)[],
): Content[][] {
  return figures
    .filter(({ of }) => campaigns.some((campaign) => campaign && of(campaign)))
    .map(({ name, meaning, of, format }) => [
      rowHeader(name, meaning),
      ...campaigns.map((campaign) => estimateCell(campaign ? of(campaign) : null, format)),
    ]);
}

/** A mix's failures and ratios, model by model. */
function modelRows(campaigns: readonly CampaignResult[], isCompared: boolean): Content[][] {
  const [{ models }] = campaigns;
  if (models.length < 2) return [];
  return models.flatMap(({ name, failures: baseline }, index) => {
    const counts = campaigns.map((campaign) => campaign.models[index].failures);
    const ratios = counts.map((count, column) => estimateCell(column > 0 ? ratioOf(count, baseline) : null, times));
    return [
      [rowHeader(`${name} failures`, 'in its own fault space'), ...counts.map((it) => estimateCell(it, magnitude))],
      ...(isCompared ? [[rowHeader(`${name} ratio`, "over the baseline's"), ...ratios]] : []),
    ];
  });
}

function sentences(result: StudyResult): string[] {
  if (isComparison(result) && result.campaigns.length > 1) {
    const [baseline, ...others] = result.campaigns;
    const against = (campaign: CampaignResult): string =>
      `It survives ${percent(campaign.survivalRate.value)} of the faults, against ${percent(baseline.survivalRate.value)}.`;
    return others.map((campaign) => `${describeContrast(campaign, baseline)} ${against(campaign)}`);
  }
  return campaignsOf(result).map(({ label, survivalRate, failures, faultSpace, method }) => {
    const absolute =
      method === 'list'
        ? ''
        : ` Of ${magnitude(faultSpace)} possible faults, ${estimate(failures, magnitude)} are fatal.`;
    return `${label === 'none' ? 'The unprotected system' : label} survives ${estimate(survivalRate, percent)} of the faults.${absolute}`;
  });
}

export function answerBox(result: StudyResult): Markup {
  const campaigns = campaignsOf(result);
  const requirements = campaigns.flatMap(({ label, requirements: checked = [] }) =>
    checked.map(({ message }) => `${label}: ${message}`),
  );
  const incomplete = campaigns.map(describeIncompleteness).find(Boolean);
  return markup`${incomplete && markup`<p class="warning">${incomplete}</p>`}
<div class="answer">${[...sentences(result), ...requirements].map((sentence) => markup`<p>${sentence}</p>`)}</div>`;
}

export function outcomeSection(result: StudyResult): Markup {
  const campaigns = campaignsOf(result);
  const header = (title: string): Markup[] => [
    textHeader(title),
    ...campaigns.map(({ label }) => numberHeader(markup`<span class="label">${label}</span>`)),
  ];
  const outcomes = OUTCOMES.filter((outcome) => campaigns.some((campaign) => campaign.outcomes[outcome] > 0)).map(
    (outcome) => [
      rowHeader(markup`<i style="background:var(--${outcome})"></i>${outcome}`, OUTCOME_MEANINGS[outcome]),
      ...campaigns.map((campaign) => outcomeCell(campaign, outcome)),
    ],
  );
  const figures = [
    ...(isComparison(result) ? figureRows(CONTRASTS, [undefined, ...result.campaigns.slice(1)]) : []),
    ...figureRows(RATES, campaigns),
    ...modelRows(campaigns, isComparison(result)),
    [
      rowHeader('cycles', 'of the fault-free run'),
      ...campaigns.map(({ golden }) => numberCell(integer(golden.cycles))),
    ],
  ];
  const [{ models }] = campaigns;
  const absolute = markup`<h3>Absolute failures</h3>
<p class="note">Protection makes a system longer and larger, and so a bigger target. These counts take that in, and shares do not.${models.length > 1 && ' The ratios of a mix weigh its models by their proportions, while its failures are their plain sum.'}</p>
${campaigns.length > 1 && models.map((_, model) => failureChart(campaigns, model))}`;
  return markup`${outcomeLegend(campaigns)}${outcomeChart(campaigns)}${table(header('outcome'), outcomes)}
${campaigns.length > 1 && absolute}${table(header('figure'), figures)}
<p class="note">${campaigns.map((campaign) => markup`${campaign.label}: ${describeEffort(campaign)}, with seed ${campaign.seed}.<br>`)}</p>`;
}
