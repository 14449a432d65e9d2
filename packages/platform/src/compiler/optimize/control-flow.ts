// Tidies the graph: decides constant branches, sends edges past blocks whose outcome they settle, and joins chains.
import { evaluate } from '../ir/fold.js';
import { removeEdge, replaceBlock, reversePostorder } from '../ir/graph.js';
import { type Block, type Body, forEachNode, isCompare, isSame, Node, resolveArguments } from '../ir/ir.js';
import { removeTrivialPhis } from '../ir/ssa.js';

function keepOnly(block: Block, target: Block): void {
  for (const successor of block.successors) if (successor !== target) removeEdge(block, successor);
  block.successors = [target];
  block.exit = new Node('jump', [], block.exit.position);
}

function decideBranches(body: Body): boolean {
  let changed = false;
  for (const block of body.blocks) {
    const { op, args, cases } = block.exit;
    if ((op !== 'branch' && op !== 'table') || args[0].op !== 'const') continue;
    // An index out of range means that the range check before the table is about to be decided too.
    keepOnly(block, block.successors[cases ? (cases[args[0].value] ?? 0) : args[0].value === 0 ? 1 : 0]);
    changed = true;
  }
  return changed;
}

export function removeUnreachable(body: Body): void {
  const reachable = new Set(reversePostorder(body));
  for (const block of body.blocks) {
    if (!reachable.has(block)) for (const successor of block.successors) removeEdge(block, successor);
  }
  body.blocks = body.blocks.filter((block) => reachable.has(block));
}

/** Blocks with a result that is needed beyond their own nodes and their successors' phis. */
function blocksWithEscapingValues(body: Body): Set<Block> {
  const homes = new Map<Node, Block>();
  forEachNode(body, (node, block) => homes.set(node, block));
  const escaping = new Set<Block>();
  forEachNode(body, (node, block) => {
    node.args.forEach((argument, index) => {
      const home = homes.get(argument);
      if (home && home !== (node.op === 'phi' ? block.predecessors[index] : block)) escaping.add(home);
    });
  });
  return escaping;
}

/** What `node` is at the end of `block` for control that came from `from`. */
function valueFrom(from: Block, block: Block, node: Node): Node {
  return block.phis.includes(node) ? node.args[block.predecessors.indexOf(from)] : node;
}

/** Where control from `from` goes after `block`, if the block does nothing but decide that. */
function settledTarget(from: Block, block: Block): Block | undefined {
  const { exit, nodes, successors } = block;
  if (exit.op === 'jump') return nodes.length === 0 ? successors[0] : undefined;
  if (exit.op !== 'branch' || nodes.length > 1) return undefined;
  const [test] = exit.args;
  if (nodes.length === 0) {
    const value = valueFrom(from, block, test);
    return value.op === 'const' ? successors[value.value === 0 ? 1 : 0] : undefined;
  }
  if (nodes[0] !== test || !isCompare(test.op)) return undefined;
  if (successors.some((successor) => successor.phis.some((phi) => phi.args.includes(test)))) return undefined;
  const [a, b] = test.args.map((argument) => valueFrom(from, block, argument));
  return a.op === 'const' && b.op === 'const' ? successors[1 - evaluate(test.op, a.value, b.value)] : undefined;
}

function threadEdges(body: Body): boolean {
  const escaping = blocksWithEscapingValues(body);
  let changed = false;
  for (const block of body.blocks) {
    if (escaping.has(block)) continue;
    for (const from of [...block.predecessors]) {
      const target = settledTarget(from, block);
      if (!target || target === block || from === block) continue;
      const inputs = target.phis.map((phi) => valueFrom(from, block, valueFrom(block, target, phi)));
      if (!from.successors.includes(target)) {
        removeEdge(from, block);
        replaceBlock(from.successors, block, target);
        target.predecessors.push(from);
        target.phis.forEach((phi, index) => phi.args.push(inputs[index]));
      } else if (
        from.exit.op === 'branch' &&
        target.phis.every((phi, i) => isSame(valueFrom(from, target, phi), inputs[i]))
      ) {
        keepOnly(from, target);
      } else continue;
      changed = true;
    }
  }
  return changed;
}

function joinChains(body: Body): void {
  const absorbed = new Set<Block>();
  for (const block of body.blocks) {
    if (absorbed.has(block)) continue;
    while (block.exit.op === 'jump' && block.successors[0].predecessors.length === 1) {
      const next = block.successors[0];
      for (const phi of next.phis) phi.replacement = phi.args[0];
      for (const node of next.nodes) block.nodes.push(node);
      block.exit = next.exit;
      block.successors = next.successors;
      for (const successor of next.successors) replaceBlock(successor.predecessors, next, block);
      absorbed.add(next);
    }
  }
  body.blocks = body.blocks.filter((block) => !absorbed.has(block));
  resolveArguments(body);
}

/** Returns whether another round of folding may find more. */
export function tidyControlFlow(body: Body): boolean {
  const decided = decideBranches(body);
  removeUnreachable(body);
  const threaded = threadEdges(body);
  removeUnreachable(body);
  const narrowed = removeTrivialPhis(body);
  joinChains(body);
  return decided || threaded || narrowed;
}
