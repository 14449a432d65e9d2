import type { CampaignInfo } from '@faultline/platform/faults';
import type { CampaignRecord } from './stored-campaign.js';

export type Identity = Pick<CampaignRecord, 'key' | 'target' | 'label' | 'imageHash' | 'versions' | 'info'>;

/** The settings that a user can change, in the order in which one follows from another. */
const SETTINGS: Readonly<Record<string, (info: CampaignInfo) => unknown>> = {
  '--seed': (info) => info.seed,
  'the plugins': (info) => info.plugins.join(',') || 'none',
  'the method': (info) => info.method,
  '--faults': ({ models }) => models.map(({ name, share }) => (share === 1 ? name : `${name}=${share}`)).join(','),
  '--where': (info) => info.where,
  pruning: (info) => (info.prune ? 'on' : 'off'),
};
const CONSEQUENCES: typeof SETTINGS = {
  '--window': ({ window }) => `${window.from}..${window.to}`,
  '--limit': (info) => info.limitCycles,
  'the number of experiments': (info) => info.size,
};

/** The first way in which two campaigns with different keys differ, as in `--seed is 1 there and 2 here`. */
export function describeDifference(there: Identity, here: Identity, [thereName, hereName] = ['there', 'here']): string {
  const contrast = (what: string, a: unknown, b: unknown): string =>
    `${what}: ${String(a)} ${thereName}, ${String(b)} ${hereName}`;
  const firstOf = (table: typeof SETTINGS): string | undefined => {
    const found = Object.entries(table).find(([, read]) => read(there.info) !== read(here.info));
    return found && contrast(found[0], found[1](there.info), found[1](here.info));
  };
  const setting = firstOf(SETTINGS);
  if (setting) return setting;
  const consequence = firstOf(CONSEQUENCES);
  if (there.imageHash === here.imageHash) return consequence ?? 'the fault list or the golden run is different';
  const upgraded = Object.keys(here.versions).find(
    (name) => name in there.versions && there.versions[name] !== here.versions[name],
  );
  if (upgraded) return contrast(`the version of ${upgraded}`, there.versions[upgraded], here.versions[upgraded]);
  if (there.target !== here.target) return contrast('the image', there.target, here.target);
  return `the image is different: ${here.target}, a plugin, or one of --set, --harts, --ram and --limit has changed`;
}
