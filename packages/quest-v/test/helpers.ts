import { createLaboratory } from '@faultline/platform/faults';

export const laboratory = createLaboratory({ cwd: import.meta.dirname, quick: true });
export const build = (target, overrides?) => laboratory.build(target, overrides);

/** The names of the plugin's steps, without the many preemptions. */
export const stepsOf = ({ events }) =>
  events.filter(({ kind, plugin, name }) => kind === 'step' && plugin === 'quest-v' && name !== 'preempted').map(({ name }) => name);

export const detectionsOf = ({ events }) => events.filter(({ kind }) => kind === 'detected');

export const linesOf = (run, pattern) =>
  [...run.console.matchAll(new RegExp(`^\\[(?:${pattern}) \\d+\\] (.*)$`, 'gm'))].map((match) => match[1]);
