// Scenarios that the experiments vary, beside the shipped ones.

import type { DomainDefinition, ScenarioDefinition } from '@faultline/platform/system';

interface Crowd {
  readonly program: string;
  readonly harts: number;
  readonly count: number;
  /** Those after the seed, which is different for each. */
  readonly args: readonly number[];
  readonly mayLose?: number;
}

/** Independent instances of one of the platform's workloads. */
export function crowd({ program, harts, count, args, mayLose = 1 }: Crowd): ScenarioDefinition {
  const domain = (index: number): DomainDefinition => ({
    name: `${program}${index + 1}`,
    program: `platform/${program}`,
    args: [index + 1, ...args],
  });
  return { machine: { harts }, plugins: ['csr'], mayLose, domains: Array.from({ length: count }, (_, i) => domain(i)) };
}
