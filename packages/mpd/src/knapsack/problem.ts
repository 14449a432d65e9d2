import { InputError } from '@faultline/platform/support';

/** One way to isolate two components, with what it costs each task. */
export interface Level {
  readonly benefit: number;
  readonly costs: readonly number[];
}

/** The levels of one boundary, from the least isolation to the most. A security boundary has only one. */
export type Edge = readonly Level[];

export interface Problem {
  readonly edges: readonly Edge[];
  /** What each task can spend on isolation in all. */
  readonly capacities: readonly number[];
}

/** The level of each edge, from 0. */
export type Solution = readonly number[];

export function minimalIsolation({ edges }: Problem): number[] {
  return edges.map(() => 0);
}

export function maximalIsolation({ edges }: Problem): number[] {
  return edges.map((levels) => levels.length - 1);
}

export function benefitOf({ edges }: Problem, solution: Solution): number {
  return edges.reduce((sum, levels, edge) => sum + levels[solution[edge]].benefit, 0);
}

/** For each task. */
export function costOf({ edges, capacities }: Problem, solution: Solution): number[] {
  return capacities.map((_, task) => edges.reduce((sum, levels, edge) => sum + levels[solution[edge]].costs[task], 0));
}

export function surplusOf(problem: Problem, solution: Solution): number[] {
  return costOf(problem, solution).map((cost, task) => problem.capacities[task] - cost);
}

export function isFeasible(problem: Problem, solution: Solution): boolean {
  return surplusOf(problem, solution).every((surplus) => surplus >= 0);
}

function checkEdge(levels: Edge, edge: number, tasks: number): void {
  if (levels.length === 0) throw new InputError(`edge ${edge} has no level`);
  levels.forEach(({ benefit, costs }, level) => {
    const place = `level ${level} of edge ${edge}`;
    if (costs.length !== tasks) throw new InputError(`${place} has ${costs.length} costs for ${tasks} tasks`);
    if (![benefit, ...costs].every((value) => Number.isFinite(value) && value >= 0)) {
      throw new InputError(`${place} has a cost or benefit that is negative or not a number`);
    }
    const below = levels[Math.max(level - 1, 0)];
    if (benefit < below.benefit || costs.some((cost, task) => cost < below.costs[task])) {
      throw new InputError(`${place} has a lower cost or benefit than the level below it`);
    }
  });
}

/** The assumptions of section 4.1. */
export function checkProblem(problem: Problem, solution: Solution = minimalIsolation(problem)): void {
  const { edges, capacities } = problem;
  const task = capacities.findIndex((capacity) => typeof capacity !== 'number' || Number.isNaN(capacity));
  if (task >= 0) throw new InputError(`the capacity of task ${task} is not a number`);
  edges.forEach((levels, edge) => checkEdge(levels, edge, capacities.length));
  if (solution.length !== edges.length || solution.some((level, edge) => edges[edge][level] === undefined)) {
    throw new InputError('the solution must name one existing level for each edge');
  }
  if (!isFeasible(problem, minimalIsolation(problem))) {
    throw new InputError('even the least isolation costs more than the capacities');
  }
}

/** A solution that is being changed, with its surplus and benefit kept in step. */
export class Configuration {
  readonly levels: number[];
  private readonly surplus: number[];
  private total: number;

  constructor(
    private readonly problem: Problem,
    solution: Solution,
  ) {
    this.levels = [...solution];
    this.surplus = surplusOf(problem, solution);
    this.total = benefitOf(problem, solution);
  }

  get benefit(): number {
    return this.total;
  }

  get hasDeficit(): boolean {
    return this.surplus.some((surplus) => surplus < 0);
  }

  fits(edge: number, level: number): boolean {
    const [from, to] = this.change(edge, level);
    return this.surplus.every((surplus, task) => surplus + from.costs[task] - to.costs[task] >= 0);
  }

  set(edge: number, level: number): void {
    const [from, to] = this.change(edge, level);
    for (const task of this.surplus.keys()) this.surplus[task] += from.costs[task] - to.costs[task];
    this.total += to.benefit - from.benefit;
    this.levels[edge] = level;
  }

  private change(edge: number, level: number): [Level, Level] {
    const levels = this.problem.edges[edge];
    return [levels[this.levels[edge]], levels[level]];
  }
}
