import { createLaboratory } from '@faultline/platform/faults';
import mpd from '../src/index.js';

export const laboratory = createLaboratory({
  plugins: [{ ...mpd, root: new URL('..', import.meta.url) }],
  cwd: import.meta.dirname,
  quick: true,
});

/** A component that runs one of the programs in `guest/`. */
export const component = (name, mpd, more = {}) => ({
  name,
  program: `./guest/${name}.ts`,
  settings: { mpd },
  ...more,
});

export const victim = (more = {}) =>
  component('victim', { provides: { locate: 'none', read: 'none', double: 'in' }, ...more }, { awaited: false });

export const build = (domains, overrides = {}) =>
  laboratory.build({ machine: { harts: 2 }, plugins: ['mpd'], domains }, { checkFences: true, ...overrides });

export function finish(system) {
  const machine = system.createMachine();
  system.run(machine, { untilCycle: 100_000_000 });
  const outputs = Object.entries(system.outputs(machine.consoleOutput()));
  return {
    machine,
    events: system.events(machine.traceRecords()),
    lines: Object.fromEntries(outputs.map(([name, lines]) => [name, lines.map((line) => line.text)])),
  };
}

/** What the ladder and the plugin did, in order. */
export const storyOf = ({ events }) =>
  events
    .filter(({ kind }) => ['detected', 'step', 'recovered', 'domain-lost'].includes(kind))
    .filter(({ name }) => name !== 'extend-stale')
    .map(({ kind, name, domain }) => name ?? (kind === 'recovered' ? kind : `${kind} ${domain}`));
