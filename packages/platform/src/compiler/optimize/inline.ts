// Replaces calls by copies of their callees, which have been optimised already.
import { replaceBlock } from '../ir/graph.js';
import { Block, constant, forEachNode, isFloating, Node, resolveArguments, slotAddress } from '../ir/ir.js';
import type { Body, Slot } from '../ir/ir.js';
import { removeUnreachable } from './control-flow.js';

/** The body to put in place of a call, if any. */
export type InlinePolicy = (call: Node) => Body | undefined;

function memoized<K, V>(make: (key: K) => V): (key: K) => V {
  const made = new Map<K, V>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}

function copyBlocks(callee: Body, args: readonly Node[]): Block[] {
  const blockFor = memoized<Block, Block>(() => new Block());
  const slotFor = memoized((slot: Slot): Slot => ({ ...slot }));
  const nodeFor = memoized((node: Node): Node => {
    if (node.op === 'param') return args[node.value] ?? constant(0);
    if (node.slot) return slotAddress(slotFor(node.slot), node.value);
    if (isFloating(node)) return node;
    const { value, mnemonic, cases } = node;
    return Object.assign(new Node(node.op, [], node.position), { value, mnemonic, cases });
  });
  forEachNode(callee, (node) => {
    if (node.op !== 'param') nodeFor(node).args = node.args.map(nodeFor);
  });
  return callee.blocks.map((block) => {
    const copy = blockFor(block);
    copy.phis = block.phis.map(nodeFor);
    copy.nodes = block.nodes.filter((node) => node.op !== 'param').map(nodeFor);
    copy.exit = nodeFor(block.exit);
    copy.successors = block.successors.map(blockFor);
    copy.predecessors = block.predecessors.map(blockFor);
    return copy;
  });
}

function link(from: Block, to: Block): void {
  from.exit = new Node('jump', [], from.exit.position);
  from.successors = [to];
  to.predecessors.push(from);
}

/** Cuts `block` at a call. Returns the callee's blocks, then the block with what followed the call. */
function splice(block: Block, index: number, callee: Body): Block[] {
  const call = block.nodes[index];
  const rest = new Block();
  rest.nodes = block.nodes.splice(index).slice(1);
  rest.exit = block.exit;
  rest.successors = block.successors;
  for (const successor of rest.successors) replaceBlock(successor.predecessors, block, rest);

  const copies = copyBlocks(callee, call.args.slice(1));
  const returning = copies.filter((copy) => copy.exit.op === 'return');
  rest.phis = [0, 1].map(
    (word) =>
      new Node(
        'phi',
        returning.map((copy) => copy.exit.args[word] ?? constant(0)),
      ),
  );
  call.replacement = rest.phis[0];
  if (rest.nodes[0]?.op === 'high') rest.nodes.splice(0, 1)[0].replacement = rest.phis[1];
  link(block, copies[0]);
  for (const copy of returning) link(copy, rest);
  return [...copies, rest];
}

/** Returns whether any call was replaced. */
export function inlineCalls(body: Body, policy: InlinePolicy): boolean {
  const blocks: Block[] = [];
  for (let block of body.blocks) {
    blocks.push(block);
    for (let index = 0; index < block.nodes.length; index++) {
      const callee = block.nodes[index].op === 'call' ? policy(block.nodes[index]) : undefined;
      if (!callee) continue;
      blocks.push(...splice(block, index, callee));
      block = blocks[blocks.length - 1];
      index = -1;
    }
  }
  if (blocks.length === body.blocks.length) return false;
  body.blocks = blocks;
  resolveArguments(body);
  removeUnreachable(body);
  return true;
}

/** About how many instructions a copy of the body adds to a caller. A body with stack room counts as endless. */
export function inlineCost(body: Body): number {
  let cost = 0;
  forEachNode(body, (node) => {
    if (node.args.some((argument) => argument.slot)) cost = Infinity;
    else if (node.op === 'call') cost += node.args.length;
    else if (node.op === 'add' && node.args[1].op === 'const') cost += 0.5;
    else if (!['param', 'phi', 'jump', 'return', 'unreachable', 'branch'].includes(node.op)) cost++;
  });
  return cost;
}
