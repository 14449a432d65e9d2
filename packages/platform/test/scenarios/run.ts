import type { Machine } from '@faultline/platform/machine';
import type { Observation, System } from '@faultline/platform/system';

const LIMIT_CYCLES = 20_000_000;

/** Runs a machine to its end. */
export function finish(system: System, machine: Machine = system.createMachine()): Observation {
  system.run(machine, { untilCycle: LIMIT_CYCLES });
  return system.observe(machine);
}

/** Each domain's lines, as text. */
export function results(system: System, console: Observation['console'] | string): Record<string, string[]> {
  const outputs = Object.entries(system.outputs(console));
  return Object.fromEntries(outputs.map(([name, lines]) => [name, lines.map(({ text }) => text)]));
}
