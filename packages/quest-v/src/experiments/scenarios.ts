// Parts of the scenarios that the experiments make for themselves. All run at the default clock.

import type { DomainDefinition, ScenarioDefinition } from '@faultline/platform/system';
import { PLUGIN_NAME } from '../options.js';
import type { DomainSettings } from '../settings.js';

export const CYCLES_PER_MICROSECOND = 100;
/** When booting is long over. */
export const START_MICROSECONDS = 3000;

export function microseconds(cycles: number): number {
  return Math.round(cycles / CYCLES_PER_MICROSECOND);
}

export function domain(
  name: string,
  program: string,
  settings?: DomainSettings,
  rest: Partial<DomainDefinition> = {},
): DomainDefinition {
  return { name, program, instance: 's0', ...(settings && { settings: { [PLUGIN_NAME]: settings } }), ...rest };
}

/** A job in each millisecond. Each of its passes takes about 8 µs. */
export function task(
  name: string,
  jobs: number,
  passes: number,
  settings?: DomainSettings,
  rest?: Partial<DomainDefinition>,
): DomainDefinition {
  const args = [jobs, 1000, START_MICROSECONDS, passes];
  return domain(name, 'quest-v/periodic', settings, { args, judge: 'quest-v/deadlines', ...rest });
}

/** Sandboxes of one hart each, named from `s0` on. */
export function sandboxes(
  count: number,
  domains: readonly DomainDefinition[],
  rest: ScenarioDefinition = {},
): ScenarioDefinition {
  const instances = Array.from({ length: count }, (_, index) => ({ name: `s${index}` }));
  return { machine: { harts: count }, plugins: [PLUGIN_NAME], requires: [PLUGIN_NAME], instances, domains, ...rest };
}
