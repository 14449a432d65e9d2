// Folds every node again, now that values flow through variables and inlined calls, and reuses equal computations.
import { foldBinary, foldLoad, storedValue } from '../ir/fold.js';
import { Dominators } from '../ir/graph.js';
import { forEachNode, hasEffect, isBinary, Node, resolveArguments, resolved } from '../ir/ir.js';
import type { BinaryOp, Block, Body, Position } from '../ir/ir.js';

export function simplify(body: Body): void {
  const dominators = new Dominators(body);
  const available = new Map<string, { node: Node; block: Block }[]>();
  const numbers = new Map<object, number>();
  let callsSeen = 0;

  const keyOf = (node: Node): string => {
    if (node.op === 'const') return `${node.value}`;
    const identity = node.symbol ?? node.slot ?? node;
    if (!numbers.has(identity)) numbers.set(identity, numbers.size);
    return `#${numbers.get(identity)}+${node.value}`;
  };

  for (const block of dominators.order) {
    const kept: Node[] = [];
    let position: Position | undefined;
    const emit = (op: BinaryOp, a: Node, b: Node): Node => {
      const folded = foldBinary(op, a, b, emit);
      if (folded) return folded;
      // Adding an offset again is cheaper than keeping the sum in a saved register across a call.
      const epoch = op === 'add' && b.op === 'const' ? callsSeen : '';
      const key = `${op}${epoch} ${keyOf(a)} ${keyOf(b)}`;
      const candidates = available.get(key) ?? [];
      const earlier = candidates.findLast((candidate) => dominators.dominates(candidate.block, block));
      if (earlier) return earlier.node;
      const node = new Node(op, [a, b], position);
      kept.push(node);
      candidates.push({ node, block });
      available.set(key, candidates);
      return node;
    };
    for (const node of block.nodes) {
      const args = (node.args = node.args.map(resolved));
      position = node.position;
      if (isBinary(node.op)) node.replacement = emit(node.op, args[0], args[1]);
      else if (node.op === 'load') node.replacement = foldLoad(node.mnemonic, args[0]);
      else if (node.op === 'store') args[1] = storedValue(node.mnemonic, args[1]);
      else if (node.op === 'call') callsSeen++;
      if (!node.replacement) kept.push(node);
    }
    block.nodes = kept;
  }
  resolveArguments(body);
}

/** Drops the nodes on which no effect and no exit depends. */
export function removeDeadNodes(body: Body): void {
  const live = new Set<Node>();
  forEachNode(body, (node, block) => {
    if (hasEffect(node) || node === block.exit) live.add(node);
  });
  for (const node of live) for (const argument of node.args) live.add(argument);
  for (const block of body.blocks) {
    block.phis = block.phis.filter((node) => live.has(node));
    block.nodes = block.nodes.filter((node) => live.has(node));
  }
}
