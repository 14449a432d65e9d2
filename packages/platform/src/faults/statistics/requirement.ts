import { InputError, parseInteger, unknownName } from '../../support/index.js';
import type { CampaignSummary, ComparedCampaign } from '../campaign/results.js';
import { OUTCOMES } from '../experiment/result.js';
import { exactly, parseShare, wilson, type Estimate } from './intervals.js';

type Summary = CampaignSummary & Partial<ComparedCampaign>;
type Figure = (summary: Summary) => Estimate | null | undefined;

const overhead =
  (key: keyof ComparedCampaign['overhead']): Figure =>
  (summary) =>
    summary.overhead && exactly(summary.overhead[key]);

const COMPARED = new Map<string, Figure>([
  ['failureRatio', (summary) => summary.failureRatio],
  ['disruptionRatio', (summary) => summary.disruptionRatio],
  ['overhead.cycles', overhead('cycles')],
  ['overhead.instructions', overhead('instructions')],
  ['overhead.memory', overhead('memory')],
]);

const FIGURES = new Map<string, Figure>([
  ['survivalRate', (summary) => summary.survivalRate],
  ['unmaskedSurvivalRate', (summary) => summary.unmaskedSurvivalRate],
  ['recoveryRate', (summary) => summary.recoveryRate],
  ['failures', (summary) => summary.failures],
  ['disruptions', (summary) => summary.disruptions],
  ...OUTCOMES.map((outcome): [string, Figure] => [
    `${outcome}Rate`,
    ({ method, outcomes, samples }) =>
      method === 'exhaustive' ? exactly(outcomes[outcome] / samples) : wilson(outcomes[outcome], samples),
  ]),
  ...COMPARED,
]);

const OPERATORS = {
  '>=': (a: number, b: number): boolean => a >= b,
  '>': (a: number, b: number): boolean => a > b,
  '<=': (a: number, b: number): boolean => a <= b,
  '<': (a: number, b: number): boolean => a < b,
};

export interface Requirement {
  readonly text: string;
  readonly figure: string;
  readonly operator: keyof typeof OPERATORS;
  readonly bound: number;
  /** Only a comparison has this figure. */
  readonly needsComparison: boolean;
}

/** Such as `survivalRate>=0.99`, `failures<1e6` or, in a comparison, `failureRatio<=50%`. */
export function parseRequirement(text: string): Requirement {
  const [, name, operator, limit] = /^\s*([\w.]+)\s*([<>]=?)(.*)$/.exec(text) ?? [];
  const bound = limit === undefined ? undefined : (parseInteger(limit) ?? parseShare(limit));
  if (bound === undefined) {
    throw new InputError(
      `the requirement "${text}" is not a figure, one of >= > <= <, and a number, as in 'survivalRate>=0.99'`,
    );
  }
  const figure = [...FIGURES.keys()].find((known) => known.toLowerCase() === name.toLowerCase());
  if (figure === undefined) throw unknownName('figure', name, FIGURES.keys());
  if (figure.endsWith('Rate') && bound > 1) {
    throw new InputError(`the requirement "${text}" asks for a rate above 1; for a percentage write ${bound}%`);
  }
  const needsComparison = COMPARED.has(figure);
  return { text: text.trim(), figure, operator: operator as Requirement['operator'], bound, needsComparison };
}

/** Met only if the whole 95% interval meets it. */
export function checkRequirement(
  { text, figure, operator, bound }: Requirement,
  summary: CampaignSummary | ComparedCampaign,
): { readonly met: boolean; readonly message: string } {
  const estimate = FIGURES.get(figure)?.(summary);
  if (estimate === undefined) throw new InputError(`the requirement "${text}" needs a comparison`);
  if (estimate === null) return { met: false, message: `${text} is not met: no run gives a ${figure}` };
  const met = OPERATORS[operator](operator.startsWith('>') ? estimate.low : estimate.high, bound);
  const [value, low, high] = [estimate.value, estimate.low, estimate.high].map((end) => Number(end.toPrecision(5)));
  const interval = low === high ? '' : `, with a 95% interval from ${low} to ${high}`;
  return { met, message: `${text} is ${met ? 'met' : 'not met'}: ${figure} is ${value}${interval}` };
}
