// The successive state heuristic (section 4.1.5), which changes the present configuration and does not start afresh.
// It follows the four steps of the prose. The printed loop conditions of algorithm 1 contradict them.

import { benefitDensity, initialPenalties, updatePenalties } from './penalties.js';
import { benefitOf, checkProblem, Configuration, type Problem, type Solution } from './problem.js';

const COARSE_REFINEMENTS = 10;

interface Move {
  readonly edge: number;
  readonly level: number;
  readonly density: number;
}

/** The lists L and H, each with its head at the end. */
function movesFrom({ edges }: Problem, solution: Solution, penalties: readonly number[]): [Move[], Move[]] {
  const moves = edges.flatMap((levels, edge) =>
    levels.map((to, level) => ({ edge, level, density: benefitDensity(levels[solution[edge]], to, penalties) })),
  );
  return [
    moves.filter(({ edge, level }) => level < solution[edge]).sort((a, b) => b.density - a.density),
    moves.filter(({ edge, level }) => level > solution[edge]).sort((a, b) => a.density - b.density),
  ];
}

/** Step (i). Gives the levels that it has left, which may fit again later. */
function lowerUntilFeasible(configuration: Configuration, lower: Move[]): Move[] {
  const left: Move[] = [];
  while (configuration.hasDeficit && lower.length > 0) {
    const move = lower.pop() as Move;
    const present = configuration.levels[move.edge];
    if (move.level >= present) continue;
    left.push({ ...move, level: present });
    configuration.set(move.edge, move.level);
  }
  return left;
}

/** Step (ii), up to the first move that does not fit. */
function raiseWhileFeasible(configuration: Configuration, higher: Move[]): void {
  for (let move = higher.at(-1); move; move = higher.at(-1)) {
    if (move.level > configuration.levels[move.edge]) {
      if (!configuration.fits(move.edge, move.level)) return;
      configuration.set(move.edge, move.level);
    }
    higher.pop();
  }
}

/** Step (iii): walks on through both lists, and gives the best feasible configuration that it passes. */
function exchange(configuration: Configuration, lower: Move[], higher: Move[], dropped: Move[]): number[] {
  let best = { levels: [...configuration.levels], benefit: configuration.benefit };
  while (higher.length > 0 && lower.length > 0) {
    const move = higher.pop() as Move;
    dropped.push(move);
    if (move.level > configuration.levels[move.edge]) configuration.set(move.edge, move.level);
    lowerUntilFeasible(configuration, lower);
    if (!configuration.hasDeficit && configuration.benefit > best.benefit) {
      best = { levels: [...configuration.levels], benefit: configuration.benefit };
    }
  }
  return best.levels;
}

function successiveState(problem: Problem, solution: Solution, penalties: readonly number[]): number[] {
  const [lower, higher] = movesFrom(problem, solution, penalties);
  const configuration = new Configuration(problem, solution);
  const dropped = lowerUntilFeasible(configuration, lower);
  raiseWhileFeasible(configuration, higher);
  const result = new Configuration(problem, exchange(configuration, lower, higher, dropped));
  // Step (iv).
  for (const { edge, level } of [...dropped, ...higher].sort((a, b) => b.density - a.density)) {
    if (level > result.levels[edge] && result.fits(edge, level)) result.set(edge, level);
  }
  return result.levels;
}

/** Algorithm 2. The present solution may be over budget. */
export function sshOneShot(problem: Problem, present: Solution): number[] {
  checkProblem(problem, present);
  return successiveState(problem, present, initialPenalties(problem));
}

/** Algorithm 3: refines the penalties after each whole solution. */
export function sshCoarse(problem: Problem, present: Solution): number[] {
  let best = sshOneShot(problem, present);
  let penalties = updatePenalties(problem, initialPenalties(problem), best);
  for (let round = 1; round < COARSE_REFINEMENTS; round++) {
    const next = successiveState(problem, best, penalties);
    penalties = updatePenalties(problem, penalties, next);
    if (benefitOf(problem, next) > benefitOf(problem, best)) best = next;
  }
  return best;
}
