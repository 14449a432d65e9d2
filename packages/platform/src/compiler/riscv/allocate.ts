// Register allocation by priority colouring. Copies are merged where they can be; then registers are handed out,
// the busiest value first. What gets none moves to the stack, or is loaded anew if it is a constant, and all repeats.
import { type Slot, WORD_BYTES } from '../ir/ir.js';
import { CALLEE_SAVED, CALLER_SAVED, FIRST_VIRTUAL, instruction, Register } from './instruction.js';
import type { Instruction, MachineFunction } from './instruction.js';
import { Interference } from './interference.js';

const PREFERENCE = [...CALLER_SAVED, ...CALLEE_SAVED];
const CONSTANT_DISCOUNT = 0.4;

function rename({ blocks }: MachineFunction, to: (register: number) => number): void {
  for (const block of blocks) {
    for (const item of block.code) [item.rd, item.rs1, item.rs2] = [to(item.rd), to(item.rs1), to(item.rs2)];
    block.code = block.code.filter(({ op, rd, rs1 }) => op !== 'mv' || rd !== rs1);
  }
}

function coalesce(fn: MachineFunction, graph: Interference, firstTemporary: number): (register: number) => number {
  const mergedInto = new Map<number, number>();
  const find = (register: number): number => {
    for (let next = mergedInto.get(register); next !== undefined; next = mergedInto.get(register)) register = next;
    return register;
  };
  for (const copy of graph.copies) {
    const [a, b] = [find(copy.to), find(copy.from)];
    if (a === b || Math.min(a, b) < FIRST_VIRTUAL || Math.max(a, b) >= firstTemporary) continue;
    if (graph.neighbours[a].has(b)) continue;
    graph.merge(a, b);
    mergedInto.set(b, a);
  }
  rename(fn, find);
  return find;
}

/** The registers that are written once, with a constant. */
function constantDefinitions({ blocks }: MachineFunction): Map<number, Instruction | undefined> {
  const definitions = new Map<number, Instruction | undefined>();
  for (const block of blocks) {
    for (const item of block.code) {
      definitions.set(item.rd, (item.op === 'li' || item.op === 'lui') && !definitions.has(item.rd) ? item : undefined);
    }
  }
  return definitions;
}

/** Gives each register in `order` a physical one, or leaves it 0. */
function colour(graph: Interference, order: number[], find: (register: number) => number): Uint8Array {
  const colours = Uint8Array.from(graph.weights, (_, register) => (register < FIRST_VIRTUAL ? register : 0));
  const partners = graph.neighbours.map((): number[] => []);
  for (const { to, from } of graph.copies) {
    partners[find(to)].push(find(from));
    partners[find(from)].push(find(to));
  }
  for (const register of order) {
    let taken = graph.forbidden[register];
    let wanted = 0;
    for (const neighbour of graph.neighbours[register]) {
      taken |= 1 << colours[neighbour];
      if (colours[neighbour] === 0) for (const partner of partners[neighbour]) wanted |= 1 << colours[partner];
    }
    const isFree = (candidate: number): boolean => candidate !== 0 && (taken & (1 << candidate)) === 0;
    colours[register] =
      partners[register].map((partner) => colours[partner]).find(isFree) ??
      CALLER_SAVED.find((candidate) => isFree(candidate) && (wanted & (1 << candidate)) === 0) ??
      PREFERENCE.find(isFree) ??
      0;
  }
  return colours;
}

function spill(fn: MachineFunction, registers: number[], constants: Map<number, Instruction | undefined>): void {
  const slots = new Map(registers.map((r): [number, Slot] => [r, { size: WORD_BYTES, alignment: WORD_BYTES }]));
  for (const block of fn.blocks) {
    const code: Instruction[] = [];
    for (const item of block.code) {
      const { rd, rs1, rs2, position } = item;
      const reload = (register: number): number => {
        const slot = slots.get(register);
        if (!slot) return register;
        const load = constants.get(register) ?? { ...instruction('lw', 0, Register.sp), slot };
        code.push({ ...load, rd: fn.registerCount, position });
        return fn.registerCount++;
      };
      if (slots.has(rd) && constants.get(rd)) continue;
      item.rs1 = reload(rs1);
      item.rs2 = rs2 === rs1 ? item.rs1 : reload(rs2);
      code.push(item);
      if (!slots.has(rd)) continue;
      item.rd = fn.registerCount++;
      code.push({ ...instruction('sw', 0, Register.sp, item.rd), slot: slots.get(rd), position });
    }
    block.code = code;
  }
}

export function allocateRegisters(fn: MachineFunction): void {
  // Registers from here on carry a spilled value for one instruction. They choose first, so they always get one.
  const firstTemporary = fn.registerCount;
  for (;;) {
    const graph = new Interference(fn);
    const find = coalesce(fn, graph, firstTemporary);
    const constants = constantDefinitions(fn);
    const priorities = graph.weights.map((weight, register) =>
      register >= firstTemporary ? Number.MAX_VALUE : constants.get(register) ? weight * CONSTANT_DISCOUNT : weight,
    );
    const order = [...priorities.keys()].filter((register) => register >= FIRST_VIRTUAL && graph.weights[register] > 0);
    const colours = colour(
      graph,
      order.sort((a, b) => priorities[b] - priorities[a]),
      find,
    );
    const homeless = order.filter((register) => colours[register] === 0);
    if (homeless.length === 0) return rename(fn, (register) => colours[register]);
    spill(fn, homeless, constants);
  }
}
