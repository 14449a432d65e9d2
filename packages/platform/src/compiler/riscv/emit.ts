// From a function's IR to its final instructions: select, allocate, then lay the blocks out around a frame.
import type { Body, LinkSymbol } from '../ir/ir.js';
import { allocateRegisters } from './allocate.js';
import { Frame } from './frame.js';
import { instruction, label, loadImmediate, OPPOSITE_BRANCH, Register, withTarget } from './instruction.js';
import type { Instruction, JumpTable, MachineBlock, MachineFunction } from './instruction.js';
import { selectInstructions } from './select.js';

export interface Code {
  readonly instructions: Instruction[];
  readonly tables: readonly JumpTable[];
  readonly alignment: number;
}

const { ra, t0, t1, t2, t3, t4, zero } = Register;

/** One unit until here, since a spill between `lr` and `sc` could keep it from ever succeeding. */
function compareAndSwap(): Instruction[] {
  const [retry, done] = [{ name: '' }, { name: '' }];
  return [
    label(retry),
    instruction('lr.w.aqrl', t3, t0),
    withTarget(instruction('bne', zero, t3, t1), done),
    instruction('sc.w.rl', t4, t0, t2),
    withTarget(instruction('bne', zero, t4), retry),
    label(done),
  ];
}

function expand(item: Instruction, frame: Frame): Instruction[] {
  const { op, rd, rs1, imm, target, slot } = item;
  if (slot) return frame.resolve(item, slot);
  switch (op) {
    case 'mv':
      return [instruction('addi', rd, rs1)];
    case 'li':
      if (!target) return loadImmediate(rd, imm);
      return [instruction('lui', rd, 0, 0, imm), instruction('addi', rd, rd, 0, imm)].map((half) =>
        withTarget(half, target),
      );
    case 'ret':
      return [...frame.epilogue(), instruction('jalr', zero, ra)];
    case 'tail':
      return [...frame.epilogue(), target ? withTarget(instruction('jal'), target) : instruction('jalr', zero, rs1)];
    case 'cas':
      return compareAndSwap();
    default:
      return [item];
  }
}

/** Sends jumps past the blocks that allocation has left empty. Returns the blocks still in use. */
function skipEmptyBlocks({ blocks, tables }: MachineFunction): MachineBlock[] {
  const forwarded = new Map<LinkSymbol | undefined, MachineBlock>();
  for (const block of blocks) {
    let target = block;
    for (const seen = new Set([block]); target.code.length === 1 && target.code[0].op === 'jal'; seen.add(target)) {
      if (seen.has(target.successors[0])) break;
      target = target.successors[0];
    }
    forwarded.set(block, target);
  }
  const forward = (block: MachineBlock): MachineBlock => forwarded.get(block) ?? block;
  for (const table of tables) table.targets = table.targets.map(forward);
  for (const block of blocks) {
    block.successors = block.successors.map(forward);
    for (const item of block.code.slice(-2)) item.target = forwarded.get(item.target) ?? item.target;
  }
  const used = new Set([blocks[0]]);
  for (const block of used) for (const successor of block.successors) used.add(successor);
  return blocks.filter((block) => used.has(block));
}

/** Drops the jump to the block that follows anyway, turning a branch around where that helps. */
function fallThrough({ code, successors }: MachineBlock, next: MachineBlock | undefined, frame: Frame): void {
  const [branch, jump] = [code.at(-2), code[code.length - 1]];
  if (jump.op !== 'jal') return;
  if (jump.target === next) code.pop();
  else if (branch && branch.op in OPPOSITE_BRANCH && branch.target === next) {
    branch.op = OPPOSITE_BRANCH[branch.op];
    branch.target = jump.target;
    code.pop();
  } else if (frame.epilogue().length === 0 && successors.at(-1)?.code[0]?.op === 'ret') {
    code[code.length - 1] = { ...jump, op: 'ret', target: undefined };
  }
}

export function emitFunction(body: Body, optimized: boolean): Code {
  const fn = selectInstructions(body, optimized);
  allocateRegisters(fn);
  const frame = new Frame(fn);
  const instructions = frame.prologue();
  skipEmptyBlocks(fn).forEach((block, index, blocks) => {
    fallThrough(block, blocks[index + 1], frame);
    instructions.push(label(block));
    for (const item of block.code) {
      for (const part of expand(item, frame)) {
        part.position = item.position;
        instructions.push(part);
      }
    }
  });
  return { instructions, tables: fn.tables, alignment: 2 };
}
