// The commands that a report offers for running one experiment again.
import type { Overrides } from '@faultline/platform/system';
import { shellCommand } from './format.js';

/** A command line that lacks its last word: an experiment's id, or its fault. */
export interface ReplayCommand {
  readonly start: string;
  readonly endsWith: 'id' | 'fault';
}

export function assignmentsOf(set: Overrides['set'] = []): readonly string[] {
  return Array.isArray(set) ? set : Object.entries(set).map(([name, value]) => `${name}=${String(value)}`);
}

const notAnOption = (path: string): string => (path.startsWith('-') ? `./${path}` : path);

export function replayCommand(db: string): ReplayCommand {
  return { start: shellCommand(['faultline', 'replay', notAnOption(db)]), endsWith: 'id' };
}

/** For a campaign that had no database. */
export function runCommand(target: string, overrides: Overrides): ReplayCommand {
  const flags = {
    '--with': overrides.with && (overrides.with.join(',') || 'none'),
    '--harts': overrides.harts,
    '--ram': overrides.ram,
    '--seed': overrides.seed,
    '--limit': overrides.limitCycles,
    '--round': overrides.roundCycles,
    '--load-address': overrides.loadAddress,
  };
  const words = [
    ...Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)])),
    ...assignmentsOf(overrides.set).flatMap((assignment) => ['--set', assignment]),
    ...(overrides.checkFences ? ['--check-fences'] : []),
  ];
  return { start: shellCommand(['faultline', 'run', notAnOption(target), ...words, '--fault']), endsWith: 'fault' };
}
