import { checkRequirement, compareSummaries, parseRequirement } from '@faultline/platform/faults';
import type { CampaignSummary, ComparedCampaign, Requirement } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';

export interface RequirementOptions {
  /** Such as `survivalRate>=0.99`. In a comparison they apply to every campaign but the first. */
  readonly require?: string | readonly string[];
}

export interface RequirementResult {
  readonly requirement: string;
  readonly met: boolean;
  readonly message: string;
}

export interface Labelled {
  readonly target: string;
  /** What tells it from the others of a comparison. */
  readonly label: string;
  /** Such as `2/8`, if this is one shard. */
  readonly shard?: string;
  readonly requirements?: readonly RequirementResult[];
}

export type CampaignResult = CampaignSummary & Labelled;

export interface ComparisonResult {
  readonly campaigns: readonly (ComparedCampaign & Labelled)[];
}

/** The campaigns of a plugin's experiments, which have no common baseline. */
export interface CollectionResult {
  readonly command: string;
  readonly campaigns: readonly CampaignResult[];
}

export type StudyResult = CampaignResult | ComparisonResult | CollectionResult;

export function campaignsOf(result: StudyResult): readonly CampaignResult[] {
  return 'campaigns' in result ? result.campaigns : [result];
}

export function isComparison(result: StudyResult): result is ComparisonResult {
  return 'campaigns' in result && !('command' in result);
}

export function requirementsOf(options: RequirementOptions): Requirement[] {
  return [options.require ?? []].flat().map((text) => parseRequirement(text));
}

/** Refuses beforehand what a single campaign could only refuse once it has run. */
export function requireNoComparison(requirements: readonly Requirement[]): void {
  const found = requirements.find(({ needsComparison }) => needsComparison);
  if (found) throw new InputError(`the requirement "${found.text}" needs a baseline, so use it with compare`);
}

function check(requirement: Requirement, result: CampaignResult): RequirementResult {
  const { text } = requirement;
  const verdict = result.complete
    ? checkRequirement(requirement, result)
    : { met: false, message: `${text} is not met: the campaign is incomplete` };
  return { requirement: text, ...verdict };
}

export function judged<T extends CampaignResult>(result: T, requirements: readonly Requirement[]): T {
  return requirements.length === 0
    ? result
    : { ...result, requirements: requirements.map((requirement) => check(requirement, result)) };
}

export function compared(results: readonly CampaignResult[], requirements: readonly Requirement[]): ComparisonResult {
  return {
    campaigns: compareSummaries(results).campaigns.map((campaign, index) =>
      // The baseline is there to fail.
      judged({ ...results[index], ...campaign }, index === 0 && results.length > 1 ? [] : requirements),
    ),
  };
}
