// A comparison under several fault models, model by model.
import { ratioOf, type ComparedCampaign } from '@faultline/platform/faults';
import type { CampaignResult } from '../library/results.js';
import { interval, magnitude, NO_FIGURE, signedPercent, times } from './format.js';
import { renderTable } from './table.js';

const NOTE = 'The failures of a mix are the sum of these. Its ratios weigh the models by their proportions.';

/** A row for each campaign, and under it the intervals of its ratios. */
export function modelComparison(campaigns: readonly (ComparedCampaign & CampaignResult)[]): string | false {
  const [baseline] = campaigns;
  if (baseline.models.length < 2) return false;
  const rows = campaigns.flatMap((campaign) => {
    const { label, models, overhead } = campaign;
    if (campaign === baseline) return [[label, ...models.flatMap(({ failures }) => [magnitude(failures.value), ''])]];
    const ratios = models.map(({ failures }, index) => ratioOf(failures, baseline.models[index].failures));
    const cells = ratios.flatMap((ratio, index) => [
      magnitude(models[index].failures.value),
      ratio ? times(ratio.value) : NO_FIGURE,
    ]);
    return [
      [label, ...cells, ...[overhead.cycles, overhead.instructions, overhead.memory].map(signedPercent)],
      ['  95% interval', ...ratios.flatMap((ratio) => ['', interval(ratio, times)])],
    ];
  });
  const titles = baseline.models.flatMap(({ name }) => [`${name} failures`, 'ratio']);
  return `${renderTable({ header: ['', ...titles, 'cycles', 'instructions', 'memory'], rows })}\n${NOTE}`;
}
