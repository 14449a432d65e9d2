import { InputError } from '../../support/index.js';
import type { CampaignSummary, ComparedCampaign, Comparison } from '../campaign/results.js';
import { exactly, ratioOf, scaled, sumOf, type Estimate } from './intervals.js';

type Count = 'failures' | 'disruptions';

/**
 * The proportions of a mix are those in which faults strike the baseline. They fix a rate for each model's points, and
 * another configuration suffers the same rates over its own, usually larger, fault spaces.
 */
function exposure(summary: CampaignSummary, baseline: CampaignSummary, count: Count): Estimate {
  if (summary.models.length === 1) return summary[count];
  return sumOf(
    baseline.models.map((model, index) => scaled(summary.models[index][count], model.share / model.faultSpace)),
  );
}

function modelNames(summary: CampaignSummary): string {
  return summary.models.map((model) => model.name).join(', ');
}

function compare(summary: CampaignSummary, baseline: CampaignSummary, isFirst: boolean): ComparedCampaign {
  if (modelNames(summary) !== modelNames(baseline)) {
    throw new InputError(
      `campaigns of ${modelNames(baseline)} and of ${modelNames(summary)} faults cannot be compared`,
    );
  }
  const growth = (figure: keyof CampaignSummary['golden']): number =>
    baseline.golden[figure] === 0 ? 0 : summary.golden[figure] / baseline.golden[figure] - 1;
  const ratio = (count: Count): Estimate | null => {
    const estimate = ratioOf(exposure(summary, baseline, count), exposure(baseline, baseline, count));
    return estimate && isFirst ? exactly(1) : estimate;
  };
  return {
    ...summary,
    overhead: { cycles: growth('cycles'), instructions: growth('instructions'), memory: growth('memoryBytes') },
    failureRatio: ratio('failures'),
    disruptionRatio: ratio('disruptions'),
  };
}

/** Sets each campaign against the first. */
export function compareSummaries(summaries: readonly CampaignSummary[]): Comparison {
  return { campaigns: summaries.map((summary, index) => compare(summary, summaries[0], index === 0)) };
}
