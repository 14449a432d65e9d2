import type { CampaignInfo, CampaignSummary, CountedExperiment, ModelSummary } from '../campaign/results.js';
import { OUTCOMES, type Outcome } from '../experiment/result.js';
import { scaled, sumOf, wilson, type Estimate } from './intervals.js';
import { Blame, rankFailures } from './ranking.js';

function outcomeCounts(count: (outcome: Outcome) => number): Record<Outcome, number> {
  return Object.fromEntries(OUTCOMES.map((outcome) => [outcome, count(outcome)])) as Record<Outcome, number>;
}

/** Sums of weights. They are whole numbers, so the order of adding cannot change them. */
class Counts {
  readonly outcomes = outcomeCounts(() => 0);
  readonly blame = new Blame();
  all = 0;
  survived = 0;
  detected = 0;
  survivedDetection = 0;
}

/** Folds rows, in any order, into a summary. Its memory does not grow with their number. */
export class Tally {
  private readonly counts: Counts[];
  private rows = 0;
  private executed = 0;

  constructor(private readonly info: CampaignInfo) {
    this.counts = info.models.map(() => new Counts());
  }

  add({ model, weight, executed, outcome, survived, detected, site }: CountedExperiment): void {
    const counts = this.counts[model];
    this.rows++;
    if (executed) this.executed++;
    counts.all += weight;
    counts.outcomes[outcome] += weight;
    if (detected) counts.detected += weight;
    if (detected && survived) counts.survivedDetection += weight;
    if (survived) counts.survived += weight;
    else if (site) counts.blame.add(site, weight);
  }

  summary(seconds = 0): CampaignSummary {
    const { size, ...info } = this.info;
    const sum = (count: (counts: Counts) => number): number => this.counts.reduce((all, one) => all + count(one), 0);
    const models = this.counts.map((counts, index) => this.summarise(counts, index));
    const outcomes = outcomeCounts((outcome) => sum((counts) => counts.outcomes[outcome]));
    const samples = sum((counts) => counts.all);
    const survived = sum((counts) => counts.survived);
    const detected = sum((counts) => counts.detected);
    const survivedDetection = sum((counts) => counts.survivedDetection);
    const failures = sumOf(models.map((model) => model.failures));
    const unmasked = samples - outcomes.masked;
    const blamed = this.counts.map(({ blame, all }, index) => ({
      blame,
      scale: info.method === 'exhaustive' ? 1 : all && models[index].faultSpace / all,
    }));
    return {
      ...info,
      complete: this.rows === size,
      samples,
      experiments: this.executed,
      faultSpace: models.reduce((total, model) => total + model.faultSpace, 0),
      outcomes,
      survived,
      detected,
      survivalRate: this.rate(survived, samples),
      unmaskedSurvivalRate: unmasked === 0 ? null : this.rate(survived - outcomes.masked, unmasked),
      recoveryRate: detected === 0 ? null : this.rate(survivedDetection, detected),
      failures,
      disruptions: sumOf(models.map((model) => model.disruptions)),
      models,
      vulnerable: rankFailures(blamed, samples - survived),
      seconds,
    };
  }

  /** What an exhaustive campaign has not reached is no random remainder, so only bounds hold for it. */
  private get unexplored(): number {
    return this.info.models[0].faultSpace - this.counts[0].all;
  }

  private rate(count: number, among: number): Estimate {
    if (this.info.method !== 'exhaustive' || among === 0) return wilson(count, among);
    const most = among + this.unexplored;
    return { value: count / among, low: count / most, high: (count + this.unexplored) / most };
  }

  private summarise({ all, outcomes, survived }: Counts, index: number): ModelSummary {
    const model = this.info.models[index];
    const overSpace = (count: number): Estimate =>
      this.info.method === 'exhaustive'
        ? { value: count, low: count, high: count + this.unexplored }
        : { ...scaled(wilson(count, all), model.faultSpace), value: all && count * (model.faultSpace / all) };
    return {
      ...model,
      samples: all,
      outcomes: { ...outcomes },
      failures: overSpace(all - survived),
      disruptions: overSpace(all - outcomes.masked - outcomes.recovered),
    };
  }
}
