// Aggregate resource costs (section 4.1.4): one number for a cost in several tasks' resources, weighted by scarcity.

import { costOf, type Level, type Problem, type Solution } from './problem.js';

/** Keeps a task with no capacity from dividing by zero. */
const LEAST_CAPACITY = 1e-9;

/** Equation 4.2. */
export function initialPenalties({ edges, capacities }: Problem): number[] {
  return capacities.map((capacity, task) => {
    const demand = edges.reduce((sum, levels) => levels.reduce((more, { costs }) => more + costs[task], sum), 0);
    return demand / Math.max(capacity, LEAST_CAPACITY);
  });
}

/** Equation 4.3: a resource that the solution leaves unused was less scarce than its penalty said. */
export function updatePenalties(problem: Problem, penalties: readonly number[], solution: Solution): number[] {
  return costOf(problem, solution).map(
    (used, task) => (used * penalties[task]) / Math.max(problem.capacities[task], LEAST_CAPACITY),
  );
}

/** Equation 4.4: of going from one level to another. It is negative downwards. */
export function aggregateCost(from: Level, to: Level, penalties: readonly number[]): number {
  return penalties.reduce((sum, penalty, task) => sum + (to.costs[task] - from.costs[task]) * penalty, 0);
}

/** Benefit gained for each unit of cost spent, or downwards lost for each unit saved. */
export function benefitDensity(from: Level, to: Level, penalties: readonly number[]): number {
  const cost = Math.abs(aggregateCost(from, to, penalties));
  return cost === 0 ? Number.MAX_VALUE : Math.abs(to.benefit - from.benefit) / cost;
}
