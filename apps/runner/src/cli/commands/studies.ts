import { campaign } from '../../library/campaign.js';
import { compare } from '../../library/compare.js';
import { namesIn, overridesOf, type PluginFlag, type StudyFlags } from '../flags.js';
import { watched } from '../watched.js';
import { conclude } from './conclude.js';

export async function campaignCommand(target: string, flags: StudyFlags & PluginFlag): Promise<number> {
  const options = { ...flags, with: undefined, ...overridesOf(flags) };
  return conclude(await watched((watch) => campaign(target, { ...options, ...watch })), flags);
}

export async function compareCommand(
  targets: readonly string[],
  flags: StudyFlags & { readonly with?: readonly string[] },
): Promise<number> {
  const { with: lists, ...shared } = flags;
  const options = { ...shared, ...overridesOf(shared), with: lists?.map(namesIn) };
  return conclude(await watched((watch) => compare(targets, { ...options, ...watch })), flags);
}
