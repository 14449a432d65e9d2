import { createLaboratory } from '@faultline/platform/faults';
import { MeshBuilder } from '../src/scenarios/builder.js';

export const laboratory = createLaboratory({ cwd: import.meta.dirname, quick: true });

const built = new Map();

/** Runs of one system share its golden run, so each is built once. */
export function build(target, overrides = {}) {
  const key = JSON.stringify([target, overrides]);
  if (!built.has(key)) built.set(key, laboratory.build(target, overrides));
  return built.get(key);
}

/** An OS server at 0,0 and its replica at 1,0, for tests to add to. */
export const withOs = () =>
  new MeshBuilder().server('os', { kind: 'os' }, [
    [0, 0],
    [1, 0],
  ]);

export const MESH = { mesh: { width: 3, height: 3 } };

export const hartOf = (system, domain) => {
  const { instance } = system.scenario.domains.find(({ name }) => name === domain);
  return system.scenario.instances.find(({ name }) => name === instance).firstHart;
};

export const kill = (system, domain, cycle) => `core,hart=${hartOf(system, domain)},cycle=${cycle}`;

/** The steps of recoveries, without those of loading. */
export const stepsOf = ({ events }) =>
  events
    .filter(({ kind, name }) => kind === 'step' && !['load', 'loaded', 'error'].includes(name))
    .sort((a, b) => a.cycle - b.cycle)
    .map(({ name }) => name);

export const causesOf = ({ events }) => events.filter(({ kind }) => kind === 'detected').map(({ cause }) => cause);

export const linesOf = (run, domain) =>
  [...run.console.matchAll(new RegExp(`^\\[(?:${domain}) \\d+\\] (.*)$`, 'gm'))].map((match) => match[1]);
