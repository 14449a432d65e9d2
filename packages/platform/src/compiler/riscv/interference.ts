// Which registers hold values at the same time.
import { FIRST_VIRTUAL, type Instruction, type MachineBlock, type MachineFunction, Register } from './instruction.js';

function reads(item: Instruction): readonly number[] {
  return item.uses ? [item.rs1, item.rs2, ...item.uses] : [item.rs1, item.rs2];
}

/** For each block, the virtual registers that are read later. Physical registers never stay live past a block. */
function liveAtExits(blocks: readonly MachineBlock[]): Map<MachineBlock, Set<number>> {
  const facts = new Map(
    blocks.map((block) => {
      const [written, liveIn, liveOut] = [new Set<number>(), new Set<number>(), new Set<number>()];
      return [block, { written, liveIn, liveOut, predecessors: [] as MachineBlock[] }];
    }),
  );
  const work: [MachineBlock, number][] = [];
  for (const [block, { written }] of facts) {
    for (const successor of block.successors) facts.get(successor)?.predecessors.push(block);
    for (const { rd, rs1, rs2 } of block.code) {
      if (rs1 >= FIRST_VIRTUAL && !written.has(rs1)) work.push([block, rs1]);
      if (rs2 >= FIRST_VIRTUAL && !written.has(rs2)) work.push([block, rs2]);
      written.add(rd);
    }
  }
  for (let next = work.pop(); next; next = work.pop()) {
    const [block, register] = next;
    const here = facts.get(block);
    if (!here || here.liveIn.has(register)) continue;
    here.liveIn.add(register);
    for (const predecessor of here.predecessors) {
      const before = facts.get(predecessor);
      before?.liveOut.add(register);
      if (!before?.written.has(register)) work.push([predecessor, register]);
    }
  }
  return new Map([...facts].map(([block, { liveOut }]) => [block, liveOut]));
}

export interface Copy {
  readonly to: number;
  readonly from: number;
  readonly frequency: number;
}

export class Interference {
  /** For each virtual register, the virtual ones that it must differ from, and a mask of the physical ones. */
  readonly neighbours: Set<number>[];
  readonly forbidden: Int32Array;
  /** How often each register is read or written. */
  readonly weights: Float64Array;
  /** The most frequent first. */
  readonly copies: Copy[] = [];

  constructor({ blocks, registerCount }: MachineFunction) {
    this.neighbours = Array.from({ length: registerCount }, () => new Set());
    this.forbidden = new Int32Array(registerCount);
    this.weights = new Float64Array(registerCount);
    for (const [block, live] of liveAtExits(blocks)) {
      for (const item of block.code.toReversed()) this.step(item, live, block.frequency);
    }
    this.copies.sort((a, b) => b.frequency - a.frequency);
  }

  private step(item: Instruction, live: Set<number>, frequency: number): void {
    const { op, rd, rs1, clobbers } = item;
    if (op === 'mv') this.copies.push({ to: rd, from: rs1, frequency });
    live.delete(rd);
    // A copy and its source hold the same value, so they may share a register.
    if (rd !== Register.zero) for (const other of live) if (op !== 'mv' || other !== rs1) this.separate(rd, other);
    for (const clobbered of clobbers ?? []) {
      live.delete(clobbered);
      for (const other of live) this.separate(clobbered, other);
    }
    this.weights[rd] += frequency;
    for (const register of reads(item)) {
      if (register !== Register.zero) live.add(register);
      this.weights[register] += frequency;
    }
  }

  private separate(a: number, b: number): void {
    if (a < FIRST_VIRTUAL) this.forbidden[b] |= 1 << a;
    else if (b < FIRST_VIRTUAL) this.forbidden[a] |= 1 << b;
    else {
      this.neighbours[a].add(b);
      this.neighbours[b].add(a);
    }
  }

  /** Makes `kept` stand for `merged` as well. */
  merge(kept: number, merged: number): void {
    for (const other of this.neighbours[merged]) {
      this.neighbours[other].delete(merged);
      this.separate(kept, other);
    }
    this.neighbours[merged].clear();
    this.forbidden[kept] |= this.forbidden[merged];
    this.weights[kept] += this.weights[merged];
    this.weights[merged] = 0;
  }
}
