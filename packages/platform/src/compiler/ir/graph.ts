// The shape of a body: orders, dominators, loops, and edits to edges.
import { Block, type Body, Node } from './ir.js';

/** The reachable blocks, each before its successors except along back edges. */
export function reversePostorder(body: Body): Block[] {
  const order: Block[] = [];
  const seen = new Set([body.blocks[0]]);
  const stack = [{ block: body.blocks[0], next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const successor = top.block.successors[top.next++];
    if (!successor) {
      order.push(top.block);
      stack.pop();
    } else if (!seen.has(successor)) {
      seen.add(successor);
      stack.push({ block: successor, next: 0 });
    }
  }
  return order.reverse();
}

/** By the iteration of Cooper, Harvey and Kennedy. Every block must be reachable. */
export class Dominators {
  readonly order: Block[];
  private readonly rank: Map<Block, number>;
  private readonly parents: number[] = [0];

  constructor(body: Body) {
    this.order = reversePostorder(body);
    this.rank = new Map(this.order.map((block, index) => [block, index]));
    for (let changed = true; changed;) {
      changed = false;
      for (let index = 1; index < this.order.length; index++) {
        const parent = this.order[index].predecessors
          .map((block) => this.rankOf(block))
          .filter((rank) => this.parents[rank] !== undefined)
          .reduce((a, b) => this.meet(a, b));
        changed ||= parent !== this.parents[index];
        this.parents[index] = parent;
      }
    }
  }

  private rankOf(block: Block): number {
    return this.rank.get(block) ?? 0;
  }

  private meet(a: number, b: number): number {
    while (a !== b) {
      if (a > b) a = this.parents[a];
      else b = this.parents[b];
    }
    return a;
  }

  parent(block: Block): Block {
    return this.order[this.parents[this.rankOf(block)]];
  }

  dominates(a: Block, b: Block): boolean {
    const goal = this.rankOf(a);
    let rank = this.rankOf(b);
    while (rank > goal) rank = this.parents[rank];
    return rank === goal;
  }
}

export interface Loop {
  readonly header: Block;
  readonly latches: Block[];
  readonly blocks: Set<Block>;
  readonly hasCall: boolean;
  /** A block that runs once before the loop and leads nowhere else. */
  readonly preheader: Block | undefined;
}

/** Natural loops, each before the loops inside it. */
export function findLoops(dominators: Dominators): Loop[] {
  const loops: Loop[] = [];
  for (const header of dominators.order) {
    const latches = header.predecessors.filter((block) => dominators.dominates(header, block));
    if (latches.length === 0) continue;
    const blocks = new Set([header, ...latches]);
    for (const block of blocks) if (block !== header) block.predecessors.forEach((before) => blocks.add(before));
    const entries = header.predecessors.filter((block) => !blocks.has(block));
    const hasCall = [...blocks].some((block) => block.nodes.some((node) => node.op === 'call'));
    const preheader = entries.length === 1 && entries[0].successors.length === 1 ? entries[0] : undefined;
    loops.push({ header, latches, blocks, hasCall, preheader });
  }
  return loops;
}

/** Forgets the edge at its target. The caller mends the exit of `from`. */
export function removeEdge(from: Block, to: Block): void {
  const index = to.predecessors.indexOf(from);
  to.predecessors.splice(index, 1);
  for (const phi of to.phis) phi.args.splice(index, 1);
}

export function replaceBlock(list: Block[], old: Block, replacement: Block): void {
  list[list.indexOf(old)] = replacement;
}

/** Gives a block of its own to each edge from a fork to a join, so that code can be put on any edge. */
export function splitCriticalEdges(body: Body): void {
  const laidOut: Block[] = [];
  const outOfLine: Block[] = [];
  body.blocks.forEach((block, index) => {
    laidOut.push(block);
    if (block.successors.length < 2 && block.exit.op !== 'table') return;
    block.successors = block.successors.map((target) => {
      if (target.predecessors.length < 2) return target;
      const edge = new Block();
      edge.exit = new Node('jump', [], block.exit.position);
      edge.predecessors = [block];
      edge.successors = [target];
      replaceBlock(target.predecessors, block, edge);
      (target === body.blocks[index + 1] ? laidOut : outOfLine).push(edge);
      return edge;
    });
  });
  body.blocks = [...laidOut, ...outOfLine];
}
