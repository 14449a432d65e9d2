import { createLaboratory } from '@faultline/platform/faults';

export const laboratory = createLaboratory({ cwd: import.meta.dirname, quick: true });

const shipped = new Map();

/** Runs of one system share its golden run, so a shipped scenario is built once. */
export function build(target, overrides = {}) {
  if (typeof target !== 'string') return laboratory.build(target, overrides);
  const key = JSON.stringify([target, overrides]);
  if (!shipped.has(key)) shipped.set(key, laboratory.build(target, overrides));
  return shipped.get(key);
}

/** The names of the plugin's steps, without the many preemptions. */
export const stepsOf = ({ events }) =>
  events
    .filter(({ kind, plugin, name }) => kind === 'step' && plugin === 'quest-v' && name !== 'preempted')
    .map(({ name }) => name);

export const detectionsOf = ({ events }) => events.filter(({ kind }) => kind === 'detected');

export const linesOf = (run, pattern) =>
  [...run.console.matchAll(new RegExp(`^\\[(?:${pattern}) \\d+\\] (.*)$`, 'gm'))].map((match) => match[1]);
