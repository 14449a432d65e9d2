// Figure 4.3(a), on random systems as section 4.2 describes them.

import type { Laboratory, Table } from '@faultline/platform/system';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import * as knapsack from '../knapsack/index.js';
import { sumOf } from '../metrics.js';

const TASKS = 3;
const MOST_BENEFIT = 255;
const COST_BOUND = 6;
const CAPACITY_SHARES = [0.1, 0.3, 0.5, 0.7, 0.9];

const SOLVERS: Record<string, (problem: knapsack.Problem) => knapsack.Solution> = {
  HEU: knapsack.heu,
  'min one-shot': (problem) => knapsack.sshOneShot(problem, knapsack.minimalIsolation(problem)),
  'min coarse': (problem) => knapsack.sshCoarse(problem, knapsack.minimalIsolation(problem)),
  'max one-shot': (problem) => knapsack.sshOneShot(problem, knapsack.maximalIsolation(problem)),
  'max coarse': (problem) => knapsack.sshCoarse(problem, knapsack.maximalIsolation(problem)),
};

/** Three levels for each edge, and for each task this share of what full isolation would cost it. */
export function randomProblem(seed: number, edgeCount: number, capacityShare: number): knapsack.Problem {
  const generator = xoroshiro128plus(seed);
  generator.jump();
  const upTo = (most: number): number => uniformInt(generator, 0, most);
  const edges = Array.from({ length: edgeCount }, () => {
    const benefit = upTo(MOST_BENEFIT);
    const costs = Array.from({ length: TASKS }, () => upTo(COST_BOUND));
    return [
      { benefit: 0, costs: costs.map(() => 0) },
      { benefit: benefit / 2, costs: costs.map(upTo) },
      { benefit, costs },
    ];
  });
  const total = (task: number): number => sumOf(edges, (levels) => levels[2].costs[task]);
  return { edges, capacities: Array.from({ length: TASKS }, (_, task) => Math.floor(total(task) * capacityShare)) };
}

export function heuristics(laboratory: Laboratory): Table[] {
  const [systems, edges] = laboratory.quick ? [5, 20] : [25, 50];
  const rows = CAPACITY_SHARES.map((share) => {
    laboratory.progress(`capacity ${share}`);
    const ratios = Array.from({ length: systems }, (_, seed) => {
      const problem = randomProblem(seed, edges, share);
      const best = knapsack.benefitOf(problem, knapsack.optimum(problem));
      return Object.values(SOLVERS).map((solve) => knapsack.benefitOf(problem, solve(problem)) / best);
    });
    return [share, ...Object.keys(SOLVERS).map((_, solver) => sumOf(ratios, (each) => each[solver]) / systems)];
  });
  return [
    {
      title: "Benefit as a share of the optimum's",
      columns: ['capacity', ...Object.keys(SOLVERS)].map((title) => ({ title, format: 'percent' })),
      rows,
      notes: [
        `The mean of ${systems} systems of ${edges} edges. Capacity is a share of the cost of full isolation.`,
        'As in the thesis, "min" starts from no isolation and "max" from full isolation.',
      ],
      chart: { kind: 'line', x: 'capacity', y: Object.keys(SOLVERS), yLabel: 'share of the optimum' },
    },
  ];
}
