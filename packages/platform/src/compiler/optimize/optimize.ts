// The order of the passes over one function.
import { splitCriticalEdges } from '../ir/graph.js';
import type { Body } from '../ir/ir.js';
import { buildSsa, removeTrivialPhis } from '../ir/ssa.js';
import { tidyControlFlow } from './control-flow.js';
import { inlineCalls, type InlinePolicy } from './inline.js';
import { optimizeLoops } from './loops.js';
import { removeDeadNodes, simplify } from './simplify.js';

const MOST_FOLDING_ROUNDS = 8;
/** A second round finds the calls through function references that the first made direct. */
const INLINING_ROUNDS = 2;

function fold(body: Body): void {
  for (let round = 0; round < MOST_FOLDING_ROUNDS; round++) {
    simplify(body);
    removeDeadNodes(body);
    if (!tidyControlFlow(body)) break;
  }
  removeDeadNodes(body);
}

/** The least that instruction selection needs. */
export function prepare(body: Body): void {
  buildSsa(body);
  splitCriticalEdges(body);
}

export function optimize(body: Body, policy: InlinePolicy): void {
  buildSsa(body);
  fold(body);
  for (let round = 0; round < INLINING_ROUNDS && inlineCalls(body, policy); round++) {
    removeTrivialPhis(body);
    fold(body);
  }
  splitCriticalEdges(body);
  optimizeLoops(body);
}
