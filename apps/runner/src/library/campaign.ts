import { buildSystem, type Overrides, type Target } from '@faultline/platform/system';
import { labelOf } from '../campaign/prepared.js';
import { withRunnerFolder } from '../installation.js';
import { withFilesResolved } from './paths.js';
import { judged, requirementsOf, requireNoComparison, type CampaignResult } from './results.js';
import { checkFiles, performStudy, type StudyOptions } from './study.js';

export interface CampaignOptions extends StudyOptions, Pick<Overrides, 'with'> {}

/** `faultline campaign`. */
export async function campaign(target: Target, given: CampaignOptions = {}): Promise<CampaignResult> {
  const options = withFilesResolved(given);
  const requirements = requirementsOf(options);
  requireNoComparison(requirements);
  checkFiles([target], options);
  const system = await buildSystem(target, withRunnerFolder(options));
  const bareFirmware = system.scenario.firmware && system.plugins.length === 0;
  const subject = { label: bareFirmware ? system.image.name : labelOf(system), system, overrides: options };
  return performStudy('campaign', [subject], options, ([result]) => judged(result, requirements));
}
