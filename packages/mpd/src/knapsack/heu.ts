// Khan's HEU (section 4.1.3): from no isolation, one level at a time, with the penalties refined after each.

import { benefitDensity } from './penalties.js';
import { checkProblem, Configuration, costOf, minimalIsolation, type Problem } from './problem.js';

/** Toyoda's: each resource counts by the share of it that is in use, and at first by its capacity alone. */
function penaltiesAt(problem: Problem, levels: readonly number[]): number[] {
  return costOf(problem, levels).map((used, task) => (used + 1) / (problem.capacities[task] + 1) ** 2);
}

export function heu(problem: Problem): number[] {
  checkProblem(problem);
  const configuration = new Configuration(problem, minimalIsolation(problem));
  for (;;) {
    const penalties = penaltiesAt(problem, configuration.levels);
    let best: { edge: number; level: number; density: number } | undefined;
    for (const [edge, levels] of problem.edges.entries()) {
      const present = configuration.levels[edge];
      for (let level = present + 1; level < levels.length && configuration.fits(edge, level); level++) {
        const density = benefitDensity(levels[present], levels[level], penalties);
        if (!best || density > best.density) best = { edge, level, density };
      }
    }
    if (!best) return configuration.levels;
    configuration.set(best.edge, best.level);
  }
}
