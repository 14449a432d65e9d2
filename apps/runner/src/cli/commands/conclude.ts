import { campaignsOf, type StudyResult } from '../../library/results.js';
import { formatStudy } from '../../text/summary.js';
import { EXIT } from '../exit.js';
import type { JsonFlag } from '../flags.js';
import { note, print, printJson } from '../output.js';

export function statusOfRequirements(result: StudyResult): number {
  const campaigns = campaignsOf(result);
  for (const { label, requirements = [] } of campaigns) {
    for (const { message } of requirements) note(campaigns.length > 1 ? `${label}: ${message}` : message);
  }
  return campaigns.every(({ requirements = [] }) => requirements.every(({ met }) => met)) ? EXIT.ok : EXIT.failed;
}

/** Prints the summary, and gives the exit code. */
export function conclude(result: StudyResult, { json }: JsonFlag): number {
  if (json) printJson(result);
  else print(formatStudy(result));
  return statusOfRequirements(result);
}
