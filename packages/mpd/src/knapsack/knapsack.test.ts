import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomProblem } from '../experiments/heuristics.js';
import * as k from './index.js';

const SETTINGS = { seed: 1, numRuns: 150 };
const problems = fc
  .tuple(fc.nat(), fc.integer({ min: 0, max: 6 }), fc.integer({ min: 0, max: 10 }))
  .map(([seed, edges, tenths]) => randomProblem(seed, edges, tenths / 10));

function* allSolutions(edges) {
  if (edges.length === 0) return yield [];
  for (const rest of allSolutions(edges.slice(1))) for (const level of edges[0].keys()) yield [level, ...rest];
}

const heuristics = (problem) => [
  k.heu(problem),
  ...[k.minimalIsolation(problem), k.maximalIsolation(problem)].flatMap((start) => [
    k.sshOneShot(problem, start),
    k.sshCoarse(problem, start),
  ]),
];

test('the optimum is the best of all feasible solutions', () => {
  const property = fc.property(problems, (problem) => {
    const feasible = [...allSolutions(problem.edges)].filter((each) => k.isFeasible(problem, each));
    expect(k.isFeasible(problem, k.optimum(problem))).toBe(true);
    expect(k.benefitOf(problem, k.optimum(problem))).toBe(
      Math.max(...feasible.map((each) => k.benefitOf(problem, each))),
    );
  });
  fc.assert(property, SETTINGS);
});

test('every heuristic is feasible, and coarse refinement never loses to one shot', () => {
  const property = fc.property(problems, (problem) => {
    const solutions = heuristics(problem);
    expect(solutions.every((each) => k.isFeasible(problem, each))).toBe(true);
    const [, minOnce, minCoarse, maxOnce, maxCoarse] = solutions.map((each) => k.benefitOf(problem, each));
    expect(minCoarse >= minOnce && maxCoarse >= maxOnce).toBe(true);
  });
  fc.assert(property, SETTINGS);
});

test('on average the heuristics come within a tenth of the optimum', () => {
  const cases = Array.from({ length: 10 }, (_, seed) => randomProblem(seed, 20, 0.5));
  const shares = cases.map((problem) => {
    const best = k.benefitOf(problem, k.optimum(problem));
    return heuristics(problem).map((each) => k.benefitOf(problem, each) / best);
  });
  for (const solver of shares[0].keys()) {
    expect(shares.reduce((sum, each) => sum + each[solver], 0) / cases.length).toBeGreaterThan(0.9);
  }
});

test('the successive state heuristic trades a poor boundary for a good one, and keeps a security boundary', () => {
  const edge = (benefit) => [
    { benefit: 0, costs: [0] },
    { benefit, costs: [5] },
  ];
  const problem = { edges: [edge(1), edge(9), [{ benefit: 0, costs: [3] }]], capacities: [8] };
  expect(k.sshOneShot(problem, [1, 0, 0])).toEqual([0, 1, 0]);
});

test('penalties follow equations 4.2 to 4.4', () => {
  const levels = [
    { benefit: 0, costs: [0, 0] },
    { benefit: 1, costs: [4, 1] },
  ];
  const problem = { edges: [levels, levels], capacities: [4, 8] };
  expect(k.initialPenalties(problem)).toEqual([2, 0.25]);
  expect(k.updatePenalties(problem, [2, 0.25], [1, 0])).toEqual([2, 0.03125]);
  expect(k.aggregateCost(levels[1], levels[0], [2, 0.25])).toBe(-8.25);
});

test('the correction steadies a policy whose estimates are less than half the real cost', () => {
  const surplusAfter = (correct) => {
    let used = 700;
    for (let step = 0; step < 20; step++) used += correct(1000 - used) / 0.4;
    return Math.abs(1000 - used);
  };
  const estimator = new k.MispredictionEstimator(1000);
  expect(surplusAfter((surplus) => surplus)).toBeGreaterThan(1000);
  expect(surplusAfter((surplus) => estimator.correct(surplus))).toBeLessThan(1);
  expect(estimator.factor).toBeCloseTo(0.4, 1);
});

test.each([
  [{ edges: [], capacities: [NaN] }, /capacity of task 0 is not a number/],
  [{ edges: [[]], capacities: [1] }, /edge 0 has no level/],
  [{ edges: [[{ benefit: 1, costs: [1, 2] }]], capacities: [1] }, /2 costs for 1 tasks/],
  [{ edges: [[{ benefit: 1, costs: [2] }]], capacities: [1] }, /even the least isolation/],
  [{ edges: [[{ benefit: 1, costs: [0.5] }]], capacities: [1] }, /integers/],
  [{ edges: [[{ benefit: 1, costs: [1e6, 1e6] }]], capacities: [1e6, 1e6] }, /use a heuristic/],
])('a problem that breaks the assumptions is refused', (problem, message) => {
  expect(() => k.optimum(problem)).toThrow(message);
});
