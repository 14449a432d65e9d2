import { expect } from 'vitest';
import { buildSystem } from '@faultline/platform/system';

/** A domain that runs one of the programs in `guest/`. */
export const domain = (name, program, more = {}) => ({ name, program: `./guest/${program}.ts`, ...more });

export const build = (scenario, overrides = {}) =>
  buildSystem(scenario, { cwd: import.meta.dirname, checkFences: true, ...overrides });

/** Runs a system to its end, and gives each domain's lines. No run may use a stale mapping. */
export function finish(system, config = {}) {
  const machine = system.createMachine(config);
  system.run(machine, { untilCycle: 200_000_000 });
  expect(machine.staleMappings()).toEqual([]);
  const outputs = Object.entries(system.outputs(machine.consoleOutput()));
  return {
    machine,
    exitCode: machine.exitCode,
    console: machine.consoleText(),
    events: system.events(machine.traceRecords()),
    lines: Object.fromEntries(outputs.map(([name, lines]) => [name, lines.map((line) => line.text)])),
  };
}

/** The same system under coarse and fine interleavings. Each run must exit with 0. */
export function* interleavings(system) {
  for (const [seed, roundCycles] of [1000, 37, 5].entries()) {
    const run = finish(system, { seed, roundCycles });
    expect(run.exitCode, run.console).toBe(0);
    yield run;
  }
}
