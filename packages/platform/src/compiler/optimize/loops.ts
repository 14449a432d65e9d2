// Moves work out of loops. Arithmetic cannot trap on RISC-V, so it may run where the source would not have run it.
import { Dominators, findLoops, type Loop } from '../ir/graph.js';
import { type Block, type Body, isBinary, isCompare, type Node } from '../ir/ir.js';

function definedIn(loop: Loop): Set<Node> {
  return new Set([...loop.blocks].flatMap((block) => [...block.phis, ...block.nodes]));
}

function hoistInvariants(loop: Loop, preheader: Block, dominators: Dominators): void {
  const varying = definedIn(loop);
  for (const block of dominators.order) {
    if (!loop.blocks.has(block)) continue;
    // Across a call a hoisted value takes a saved register, which pays only if every round needs it.
    if (loop.hasCall && !loop.latches.every((latch) => dominators.dominates(block, latch))) continue;
    block.nodes = block.nodes.filter((node) => {
      // A comparison is part of its branch, and a constant offset part of its load or store.
      const isFree = isCompare(node.op) || (node.op === 'add' && node.args[1].op === 'const' && loop.hasCall);
      if (!isBinary(node.op) || isFree || node.args.some((argument) => varying.has(argument))) return true;
      varying.delete(node);
      preheader.nodes.push(node);
      return false;
    });
  }
}

/** Critical edges must have been split. */
export function optimizeLoops(body: Body): void {
  const dominators = new Dominators(body);
  for (const loop of findLoops(dominators).reverse()) {
    if (loop.preheader) hoistInvariants(loop, loop.preheader, dominators);
  }
}
