// The wording of a campaign's figures, shared by the terminal and the HTML report.
import type { ComparedCampaign, Estimate, Outcome, Vulnerabilities } from '@faultline/platform/faults';
import type { CampaignResult, Labelled } from '../library/results.js';
import { duration, integer, magnitude, percent, plural, signedPercent, times } from './format.js';

export const OUTCOME_MEANINGS: Readonly<Record<Outcome, string>> = {
  masked: 'right output, nothing detected',
  recovered: 'right output, after a mechanism acted',
  degraded: 'some domains lost, the others right',
  stopped: 'halted by a detector before any wrong output',
  sdc: 'wrong output, as if all were well',
  crash: 'panic, reset, failed probe or wrong exit code',
  hang: 'no end within the limit',
};

export const RANKING_TITLES: Readonly<Record<keyof Vulnerabilities, string>> = {
  functions: 'function',
  lines: 'source line',
  data: 'data',
  registers: 'register',
};

export interface Figure<Campaign> {
  readonly name: string;
  readonly meaning: string;
  readonly of: (campaign: Campaign) => Estimate | null;
  readonly format: (value: number) => string;
}

const exact = (value: number): Estimate => ({ value, low: value, high: value });

export const RATES: readonly Figure<CampaignResult>[] = [
  { name: 'survival', meaning: 'of all runs', of: (c) => c.survivalRate, format: percent },
  {
    name: 'unmasked survival',
    meaning: 'of the runs that were not masked',
    of: (c) => c.unmaskedSurvivalRate,
    format: percent,
  },
  { name: 'recovery', meaning: 'of the runs with a detected failure', of: (c) => c.recoveryRate, format: percent },
  {
    name: 'failures',
    meaning: 'points of the fault space that are not survived',
    of: (c) => c.failures,
    format: magnitude,
  },
  {
    name: 'disruptions',
    meaning: 'points that are neither masked nor recovered',
    of: (c) => c.disruptions,
    format: magnitude,
  },
];

export const CONTRASTS: readonly Figure<ComparedCampaign>[] = [
  { name: 'failure ratio', meaning: "failures over the baseline's", of: (c) => c.failureRatio, format: times },
  { name: 'disruption ratio', meaning: "disruptions over the baseline's", of: (c) => c.disruptionRatio, format: times },
  {
    name: 'cycle overhead',
    meaning: 'in a fault-free run',
    of: (c) => exact(c.overhead.cycles),
    format: signedPercent,
  },
  {
    name: 'instruction overhead',
    meaning: 'which idle time does not hide',
    of: (c) => exact(c.overhead.instructions),
    format: signedPercent,
  },
  { name: 'memory overhead', meaning: 'code and data', of: (c) => exact(c.overhead.memory), format: signedPercent },
];

export function shareOf(count: number, { samples }: CampaignResult): number {
  return samples === 0 ? 0 : count / samples;
}

export function describeSubject({ target, label }: Labelled): string {
  return label.startsWith(target) ? label : `${target} with ${label}`;
}

/** As in `reg faults in kernel`. */
export function describeFaults({ method, models, where }: CampaignResult): string {
  if (method === 'list') return 'listed faults';
  const names = models.map(({ name, share }) => (models.length > 1 ? `${name} (${percent(share)})` : name));
  return `${names.join(', ')} faults${where === 'all' ? '' : ` in ${where}`}`;
}

export function describeEffort({
  method,
  samples,
  faultSpace,
  experiments,
  seconds,
  complete,
}: CampaignResult): string {
  const extent = {
    sampled: `${plural(samples, 'sample')} of ${magnitude(faultSpace)} possible faults`,
    exhaustive: `${complete ? 'all' : `${integer(samples)} of`} ${integer(faultSpace)} possible faults`,
    list: plural(samples, 'run'),
  }[method];
  return `${extent}, ${integer(experiments)} executed in ${duration(seconds)}`;
}

export function describeIncompleteness({ complete, shard }: CampaignResult): string | undefined {
  if (complete) return undefined;
  return shard
    ? `This is shard ${shard} alone; merge the shards for the whole result.`
    : 'The campaign is unfinished; its command resumes it.';
}

/** The answer to a comparison in one sentence. It claims a difference only where the interval excludes 1. */
export function describeContrast(campaign: ComparedCampaign & CampaignResult, baseline: CampaignResult): string {
  const { failureRatio: ratio, overhead, label } = campaign;
  const cost = `${signedPercent(overhead.cycles)} cycles, ${signedPercent(overhead.instructions)} instructions and ${signedPercent(overhead.memory)} memory`;
  const other = baseline.label === 'none' ? 'the unprotected system' : baseline.label;
  let effect = `cannot be told from ${other} by its failures`;
  if (ratio === null) effect = `has no failure ratio, since no failure of ${other} was seen`;
  else if (ratio.high === 0) effect = `never fails, unlike ${other}`;
  else if (ratio.value === 0 && ratio.high < 1)
    effect = `fails at least ${times(1 / ratio.high)} less often than ${other}`;
  else if (ratio.high < 1) effect = `fails ${times(1 / ratio.value)} less often than ${other}`;
  else if (ratio.low > 1) effect = `fails ${times(ratio.value)} more often than ${other}`;
  return `${label} ${effect}, at ${cost}.`;
}
