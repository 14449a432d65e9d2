// The dynamic-programming optimum (section 4.1.2), with one table cell for each vector of resources left.

import { InputError } from '@faultline/platform/support';
import { checkProblem, costOf, type Level, maximalIsolation, type Problem } from './problem.js';

/** Edges times the product of the capacities: one byte each. */
export const MAX_TABLE_CELLS = 2 ** 29;
const MAX_LEVELS = 256;

class ResourceGrid {
  readonly size: number;
  private readonly strides: number[];

  constructor(private readonly limits: readonly number[]) {
    this.strides = limits.map((_, task) => limits.slice(0, task).reduce((product, limit) => product * (limit + 1), 1));
    this.size = limits.reduce((product, limit) => product * (limit + 1), 1);
  }

  offsetOf({ costs }: Level): number {
    return costs.reduce((offset, cost, task) => offset + cost * this.strides[task], 0);
  }

  /** Calls `visit` for each run of consecutive cells that can pay for the level. */
  affording(level: Level, visit: (first: number, last: number) => void, task = this.limits.length - 1, base = 0): void {
    if (task <= 0) return visit(base + (level.costs[0] ?? 0), base + (this.limits[0] ?? 0));
    for (let left = level.costs[task]; left <= this.limits[task]; left++) {
      this.affording(level, visit, task - 1, base + left * this.strides[task]);
    }
  }
}

function gridFor(problem: Problem): ResourceGrid {
  const { edges, capacities } = problem;
  if (!edges.flat().every(({ costs }) => costs.every(Number.isInteger))) {
    throw new InputError('the optimum needs costs that are integers');
  }
  const most = costOf(problem, maximalIsolation(problem));
  const grid = new ResourceGrid(capacities.map((capacity, task) => Math.min(Math.floor(capacity), most[task])));
  // Two rows of benefits, at eight bytes a cell, lie beside the choices.
  if (grid.size * (edges.length + 16) > MAX_TABLE_CELLS || edges.some(({ length }) => length > MAX_LEVELS)) {
    throw new InputError(
      `the optimum takes ${MAX_LEVELS} levels and ${MAX_TABLE_CELLS} cells at most; use a heuristic`,
    );
  }
  return grid;
}

export function optimum(problem: Problem): number[] {
  checkProblem(problem);
  const grid = gridFor(problem);
  let before = new Float64Array(grid.size);
  let after = new Float64Array(grid.size);
  const choices = problem.edges.map((levels) => {
    const chosen = new Uint8Array(grid.size);
    const [known, best] = [before, after.fill(-Infinity)];
    for (const [index, level] of levels.entries()) {
      const offset = grid.offsetOf(level);
      grid.affording(level, (first, last) => {
        for (let cell = first; cell <= last; cell++) {
          const benefit = known[cell - offset] + level.benefit;
          if (benefit <= best[cell]) continue;
          best[cell] = benefit;
          chosen[cell] = index;
        }
      });
    }
    [before, after] = [best, known];
    return chosen;
  });

  const solution: number[] = [];
  for (let edge = choices.length - 1, cell = grid.size - 1; edge >= 0; edge--) {
    solution[edge] = choices[edge][cell];
    cell -= grid.offsetOf(problem.edges[edge][solution[edge]]);
  }
  return solution;
}
