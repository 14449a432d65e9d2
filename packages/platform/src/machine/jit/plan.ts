import { PAGE_BYTES } from '../core/layout.js';
import type { Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';

/** An instruction at an offset in its page. */
export interface Placed {
  readonly offset: number;
  readonly instruction: Instruction;
  /** Control often comes here from afar, so it must be an entry point. */
  readonly wanted: boolean;
}

/** Entered at the top only. Conditional branches leave it from the side. */
export interface Block {
  readonly offset: number;
  readonly items: Placed[];
}

/** What the function's `br_table` can reach: one block, or an innermost loop with its header first. */
export interface Unit {
  readonly blocks: readonly Block[];
  readonly isLoop: boolean;
}

/** The interpreter runs what is left of a turn when a block does not fit in it, so blocks stay short. */
const MAX_BLOCK_INSTRUCTIONS = 40;
const MAX_LOOP_BLOCKS = 12;

function endOf({ offset, instruction }: Placed): number {
  return offset + instruction.length;
}

function targetOf({ offset, instruction }: Placed): number | undefined {
  return instruction.kind === Kind.Branch || instruction.kind === Kind.Jal ? offset + instruction.immediate : undefined;
}

export function fallsThrough({ instruction }: Placed): boolean {
  return instruction.kind !== Kind.Jal && instruction.kind !== Kind.Jalr;
}

function endsInCall({ items }: Block): boolean {
  const last = items[items.length - 1];
  return !fallsThrough(last) && last.instruction.rd !== 0;
}

function splitBlocks(items: readonly Placed[]): Block[] {
  const leaders = new Set<number | undefined>();
  items.forEach((item, index) => {
    const target = targetOf(item);
    leaders.add(target);
    const closesLoop = target !== undefined && target >= 0 && target <= item.offset;
    // Wild jumps can make instructions overlap, so the next in order need not be the next to run.
    if (closesLoop || !fallsThrough(item) || items[index + 1]?.offset !== endOf(item)) {
      leaders.add(endOf(item)).add(items[index + 1]?.offset);
    }
  });
  const blocks: Block[] = [];
  for (const item of items) {
    const open = blocks.at(-1);
    if (open && !leaders.has(item.offset) && !item.wanted && open.items.length < MAX_BLOCK_INSTRUCTIONS)
      open.items.push(item);
    else blocks.push({ offset: item.offset, items: [item] });
  }
  return blocks;
}

/** For each block, the indices of the blocks that can go straight to it. */
function predecessorsOf(blocks: readonly Block[]): number[][] {
  const indices = new Map(blocks.map((block, index) => [block.offset, index]));
  const predecessors = blocks.map((): number[] => []);
  blocks.forEach(({ items }, index) => {
    const last = items[items.length - 1];
    for (const target of [...items.map(targetOf), fallsThrough(last) ? endOf(last) : undefined]) {
      const successor = indices.get(target ?? PAGE_BYTES);
      if (successor !== undefined) predecessors[successor].push(index);
    }
  });
  return predecessors;
}

/** The last block of the longest innermost loop that starts at `header` and can be entered only there, or -1. */
function loopEnd(blocks: readonly Block[], predecessors: readonly number[][], header: number): number {
  const ends = predecessors[header].filter((index) => index >= header && index < header + MAX_LOOP_BLOCKS);
  const isInside = (index: number): boolean =>
    !blocks[index].items[0].wanted &&
    // A call changes registers and the budget behind the loop's locals.
    !endsInCall(blocks[index - 1]) &&
    predecessors[index].length > 0 &&
    predecessors[index].every((from) => from >= header && from < index);
  const closed = (end: number): boolean =>
    blocks.slice(header + 1, end + 1).every((_, at) => isInside(header + 1 + at));
  return Math.max(-1, ...ends.filter(closed));
}

/** Arranges a page's instructions, given in order of offset, into blocks and loops. */
export function planPage(items: readonly Placed[]): Unit[] {
  const blocks = splitBlocks(items);
  const predecessors = predecessorsOf(blocks);
  const units: Unit[] = [];
  for (let first = 0; first < blocks.length;) {
    const end = loopEnd(blocks, predecessors, first);
    const last = Math.max(first, end);
    units.push({ blocks: blocks.slice(first, last + 1), isLoop: end >= 0 });
    first = last + 1;
  }
  return units;
}

/** The registers that a block reads before it writes them, a bit for each. */
export function inputsOf({ items }: Block): number {
  let inputs = 0;
  let written = 1;
  for (const { instruction } of items) {
    inputs |= ((1 << instruction.rs1) | (1 << instruction.rs2)) & ~written;
    written |= 1 << instruction.rd;
  }
  return inputs;
}
