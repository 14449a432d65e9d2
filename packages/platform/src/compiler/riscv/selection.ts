import { Dominators, findLoops, type Loop } from '../ir/graph.js';
import { type Block, type Body, isFloating, type LinkSymbol, type Node, type Position } from '../ir/ir.js';
import { FIRST_VIRTUAL, fitsSigned, instruction, Register, withTarget } from './instruction.js';
import type { Instruction, MachineBlock, MachineFunction } from './instruction.js';

const LOOP_WEIGHT = 8;
const DEEPEST_WEIGHED = 6;
const COLD_FREQUENCY = 0.01;

/** Blocks from which the function neither returns nor loops: the ways to a panic. */
function coldBlocks(order: readonly Block[]): Set<Block> {
  const cold = new Set<Block>();
  for (const block of order.toReversed()) {
    if (block.exit.op !== 'return' && block.successors.every((successor) => cold.has(successor))) cold.add(block);
  }
  return cold.has(order[0]) ? new Set() : cold;
}

/** The state of instruction selection for one function: where code goes, and which register holds each value. */
export class Selection {
  readonly result: MachineFunction;
  /** Values that go round a loop. Using their operand in their place would keep both alive, and cost a copy. */
  readonly loopSteps: ReadonlySet<Node>;
  position: Position | undefined;
  private readonly machineBlocks = new Map<Block, MachineBlock>();
  private readonly registers = new Map<Node, number>();
  private readonly symbolNumbers = new Map<LinkSymbol | undefined, number>();
  private readonly loops: Loop[];
  /** Constants that are loaded once before a loop, and their code. */
  private readonly hoisted = new Map<Block, { registers: Map<string, number>; code: Instruction[] }>();
  private constants = new Map<string, number>();
  private preheader: Block | undefined;
  private code: Instruction[] = [];

  constructor(body: Body) {
    const dominators = new Dominators(body);
    const cold = coldBlocks(dominators.order);
    this.loops = findLoops(dominators);
    this.loopSteps = new Set(
      this.loops.flatMap(({ header }) => header.phis.flatMap((phi) => phi.args.filter(({ args }) => args[0] === phi))),
    );
    const laidOut = [...body.blocks.filter((block) => !cold.has(block)), ...body.blocks.filter((b) => cold.has(b))];
    for (const block of laidOut) {
      const depth = Math.min(this.loops.filter((loop) => loop.blocks.has(block)).length, DEEPEST_WEIGHED);
      const frequency = cold.has(block) ? COLD_FREQUENCY : LOOP_WEIGHT ** depth;
      this.machineBlocks.set(block, { name: '', code: [], successors: [], frequency });
    }
    this.result = {
      blocks: [...this.machineBlocks.values()],
      tables: [],
      registerCount: FIRST_VIRTUAL,
      outgoingBytes: 0,
    };
  }

  blockFor(block: Block): MachineBlock {
    const found = this.machineBlocks.get(block);
    if (!found) throw new Error('an edge leads out of the function');
    return found;
  }

  enter(block: Block): void {
    this.code = this.blockFor(block).code;
    this.blockFor(block).successors = block.successors.map((successor) => this.blockFor(successor));
    this.preheader = this.loops.find((loop) => loop.preheader && !loop.hasCall && loop.blocks.has(block))?.preheader;
    this.forgetConstants();
  }

  /** After a call, loading a constant again is cheaper than keeping it. */
  forgetConstants(): void {
    this.constants = new Map();
  }

  emit(op: string, rd = 0, rs1 = 0, rs2 = 0, imm = 0): Instruction {
    const made = instruction(op, rd, rs1, rs2, imm);
    made.position = this.position;
    this.code.push(made);
    return made;
  }

  newRegister(): number {
    return this.result.registerCount++;
  }

  /** The register that a node's instruction writes. */
  resultOf(node: Node): number {
    const register = this.registers.get(node) ?? this.newRegister();
    this.registers.set(node, register);
    return register;
  }

  /** A register with a constant or address (`li`), or with the upper part of an address (`lui`). */
  constant(op: 'li' | 'lui', symbol: LinkSymbol | undefined, value: number): number {
    if (!this.symbolNumbers.has(symbol)) this.symbolNumbers.set(symbol, this.symbolNumbers.size);
    const key = `${op} ${this.symbolNumbers.get(symbol)} ${value}`;
    let home = { registers: this.constants, code: this.code };
    if (this.preheader) {
      home = this.hoisted.get(this.preheader) ?? { registers: new Map(), code: [] };
      this.hoisted.set(this.preheader, home);
    }
    const known = home.registers.get(key);
    if (known !== undefined) return known;
    const load = withTarget(instruction(op, this.newRegister(), 0, 0, value), symbol);
    load.position = this.position;
    home.code.push(load);
    home.registers.set(key, load.rd);
    return load.rd;
  }

  /** A register from which the node's value can be read. */
  use(node: Node): number {
    if (!isFloating(node)) return this.resultOf(node);
    if (node.op === 'const' && node.value === 0) return Register.zero;
    if (!node.slot) return this.constant('li', node.symbol, node.value);
    const register = this.newRegister();
    this.move(register, node);
    return register;
  }

  move(register: number, node: Node): void {
    if (node.slot) this.emit('addi', register, Register.sp, 0, node.value).slot = node.slot;
    else if (isFloating(node)) this.emit('li', register, 0, 0, node.value).target = node.symbol;
    else if (node.op === 'add' && register < FIRST_VIRTUAL && isSmall(node.args[1]) && node.args[0].op === 'param') {
      this.emit('addi', register, this.use(node.args[0]), 0, node.args[1].value);
    } else this.emit('mv', register, this.resultOf(node));
  }

  finish(): MachineFunction {
    for (const [preheader, { code }] of this.hoisted) this.blockFor(preheader).code.splice(-1, 0, ...code);
    return this.result;
  }
}

/** Whether the node is a constant that fits an instruction's immediate. */
export function isSmall(node: Node): boolean {
  return node.op === 'const' && fitsSigned(node.value, 12);
}
