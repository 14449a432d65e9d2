// Turns variables into SSA values: a read looks backwards for the last write, and makes a phi wherever paths join.
import { type Block, type Body, constant, isSame, Node, resolveArguments, resolved } from './ir.js';

/** Replaces each phi that can have only one value. Returns whether there was any. */
export function removeTrivialPhis(body: Body): boolean {
  let any = false;
  for (let changed = true; changed;) {
    changed = false;
    for (const block of body.blocks) {
      for (const phi of block.phis) {
        if (phi.replacement) continue;
        const inputs = phi.args.map(resolved).filter((input) => input !== phi);
        if (!inputs.every((input) => isSame(input, inputs[0]))) continue;
        phi.replacement = inputs[0] ?? constant(0);
        any = changed = true;
      }
    }
  }
  if (any) resolveArguments(body);
  return any;
}

export function buildSsa(body: Body): void {
  const atExit = new Map<Block, Map<number, Node>>();
  const openReads: [Node, Block][] = [];
  for (const block of body.blocks) {
    const values = new Map<number, Node>();
    atExit.set(block, values);
    for (const node of block.nodes) {
      if (node.op === 'set') values.set(node.value, node.args[0]);
      if (node.op !== 'get') continue;
      node.replacement = values.get(node.value);
      if (node.replacement) continue;
      openReads.push([node, block]);
      values.set(node.value, node);
    }
    block.nodes = block.nodes.filter((node) => node.op !== 'set');
  }

  const readAtExit = (block: Block, variable: number): Node => {
    const values = atExit.get(block);
    let value = values?.get(variable);
    if (value) return value;
    value = new Node('get');
    value.value = variable;
    values?.set(variable, value);
    openReads.push([value, block]);
    return value;
  };
  // The list grows while it is walked, which keeps long chains of blocks off the call stack.
  for (const [read, block] of openReads) {
    const inputs = block.predecessors.map((predecessor) => readAtExit(predecessor, read.value));
    if (inputs.length > 1) block.phis.push((read.replacement = new Node('phi', inputs)));
    else read.replacement = inputs[0] ?? constant(0);
  }
  resolveArguments(body);
  removeTrivialPhis(body);
}
