// The isolation policies of chapter 4 of the thesis, as solvers of a multi-dimensional multiple-choice knapsack.
export { heu } from './heu.js';
export { MispredictionEstimator } from './misprediction.js';
export { MAX_TABLE_CELLS, optimum } from './optimum.js';
export { aggregateCost, initialPenalties, updatePenalties } from './penalties.js';
export {
  benefitOf,
  costOf,
  type Edge,
  isFeasible,
  type Level,
  maximalIsolation,
  minimalIsolation,
  type Problem,
  type Solution,
  surplusOf,
} from './problem.js';
export { sshCoarse, sshOneShot } from './successive-state.js';
