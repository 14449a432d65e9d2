// Instruction selection: one pass over the IR that writes RISC-V on virtual registers, with ILP32 calls.
// Offsets fold into accesses and comparisons into branches; what that leaves unused is swept up at the end.
import {
  type Block,
  type Body,
  forEachNode,
  isBinary,
  isCompare,
  isFloating,
  type Node,
  WORD_BYTES,
} from '../ir/ir.js';
import { ENCODINGS } from './encode.js';
import { ARGUMENT_REGISTERS, CALLER_SAVED, FIRST_VIRTUAL, INCOMING, Register } from './instruction.js';
import type { Instruction, JumpTable, MachineFunction } from './instruction.js';
import { selectAccess, selectBinary, selectMachine } from './select-operations.js';
import { Selection } from './selection.js';

const { a0, a1, ra, sp, t1, zero } = Register;
const PURE_FORMATS = new Set(['register', 'immediate', 'shift', 'upper']);

function selectCall(s: Selection, call: Node, isTail: boolean): void {
  const [callee, ...args] = call.args;
  args.slice(ARGUMENT_REGISTERS).forEach((argument, index) => {
    s.emit('sw', zero, sp, s.use(argument), index * WORD_BYTES);
    s.result.outgoingBytes = Math.max(s.result.outgoingBytes, (index + 1) * WORD_BYTES);
  });
  const uses = args.slice(0, ARGUMENT_REGISTERS).map((_, index) => a0 + index);
  uses.forEach((register, index) => s.move(register, args[index]));
  const target = callee.value === 0 ? callee.symbol : undefined;
  if (isTail) {
    // The epilogue restores the saved registers, so the callee's address must be in another.
    if (!target) s.move(t1, callee);
    Object.assign(s.emit('tail', zero, target ? zero : t1), { target, uses });
    return;
  }
  const jump = target ? s.emit('jal', ra) : s.emit('jalr', ra, s.use(callee));
  Object.assign(jump, { target, uses, clobbers: CALLER_SAVED });
  s.emit('mv', s.resultOf(call), a0);
  s.forgetConstants();
}

/** The call whose results the block returns unchanged, if any. */
function tailCallOf(block: Block): Node | undefined {
  const { nodes, exit, successors } = block;
  const last = nodes.length - (nodes.at(-1)?.op === 'high' ? 2 : 1);
  if (nodes[last]?.op !== 'call' || nodes[last].args.length > ARGUMENT_REGISTERS + 1) return undefined;
  let returned = exit.args;
  if (exit.op === 'jump') {
    const [next] = successors;
    if (next.nodes.length > 0 || next.exit.op !== 'return') return undefined;
    returned = next.exit.args.map((word) =>
      next.phis.includes(word) ? word.args[next.predecessors.indexOf(block)] : word,
    );
  } else if (exit.op !== 'return') return undefined;
  return returned.every((word, index) => word === nodes[last + index]) ? nodes[last] : undefined;
}

/** The phis of the successor all take their values at once, so one that feeds another is saved first. */
function copyToPhis(s: Selection, from: Block, to: Block): void {
  const inputs = to.phis.map((phi) => phi.args[to.predecessors.indexOf(from)]);
  const saved = inputs.map((input) =>
    to.phis.includes(input) ? s.emit('mv', s.newRegister(), s.use(input)).rd : zero,
  );
  to.phis.forEach((phi, index) => {
    if (saved[index] === zero) s.move(s.resultOf(phi), inputs[index]);
    else s.emit('mv', s.resultOf(phi), saved[index]);
  });
}

function selectTable(s: Selection, { exit, successors }: Block): void {
  const targets = (exit.cases ?? []).map((index) => s.blockFor(successors[index]));
  const table: JumpTable = { name: '', targets };
  s.result.tables.push(table);
  const offset = s.emit('slli', s.newRegister(), s.use(exit.args[0]), 0, Math.log2(WORD_BYTES)).rd;
  const entry = s.emit('add', s.newRegister(), offset, s.constant('lui', table, 0)).rd;
  const load = s.emit('lw', s.newRegister(), entry);
  load.target = table;
  s.emit('jalr', zero, load.rd);
}

function selectExit(s: Selection, block: Block): void {
  const { exit, successors } = block;
  s.position = exit.position ?? s.position;
  if (exit.op === 'table') return selectTable(s, block);
  if (exit.op === 'unreachable') s.emit('unimp');
  else if (exit.op === 'return') {
    exit.args.forEach((word, index) => s.move(a0 + index, word));
    s.emit('ret').uses = exit.args.map((_, index) => a0 + index);
  } else {
    const [test] = exit.args;
    if (exit.op === 'jump') copyToPhis(s, block, successors[0]);
    else if (!isCompare(test.op)) s.emit('bne', zero, s.use(test)).target = s.blockFor(successors[0]);
    else s.emit(`b${test.op}`, zero, s.use(test.args[0]), s.use(test.args[1])).target = s.blockFor(successors[0]);
    s.emit('jal').target = s.blockFor(successors[successors.length - 1]);
  }
}

function isPure({ op, rd }: Instruction): boolean {
  return rd >= FIRST_VIRTUAL && (op === 'mv' || op === 'li' || PURE_FORMATS.has(ENCODINGS.get(op)?.format ?? ''));
}

function sweepUnused({ blocks, registerCount }: MachineFunction): void {
  const readers = new Int32Array(registerCount);
  const count = ({ rs1, rs2 }: Instruction, step: number): void => {
    readers[rs1] += step;
    readers[rs2] += step;
  };
  for (const block of blocks) for (const item of block.code) count(item, 1);
  for (let changed = true; changed;) {
    changed = false;
    for (const block of blocks) {
      block.code = block.code.filter((item) => {
        if (readers[item.rd] > 0 || !isPure(item)) return true;
        count(item, -1);
        changed = true;
        return false;
      });
    }
  }
}

/** The body's critical edges must have been split. */
export function selectInstructions(body: Body, allowTailCalls: boolean): MachineFunction {
  const s = new Selection(body);
  const used = new Set<Node>();
  forEachNode(body, ({ args }) => {
    for (const argument of args) {
      if (!isFloating(argument)) used.add(argument);
      // A callee may be given an address in this frame.
      if (argument.slot) allowTailCalls = false;
    }
  });
  for (const block of body.blocks) {
    s.enter(block);
    const tailCall = allowTailCalls ? tailCallOf(block) : undefined;
    for (const node of block.nodes) {
      s.position = node.position;
      if (isBinary(node.op)) selectBinary(s, node.op, node);
      else if (node.op === 'load' || node.op === 'store') selectAccess(s, node, block);
      else if (node.op === 'machine') selectMachine(s, node, used.has(node));
      else if (node.op === 'call') selectCall(s, node, node === tailCall);
      else if (node.op === 'high') s.emit('mv', s.resultOf(node), a1);
      else if (node.value < ARGUMENT_REGISTERS) s.emit('mv', s.resultOf(node), a0 + node.value);
      else s.emit('lw', s.resultOf(node), sp, 0, (node.value - ARGUMENT_REGISTERS) * WORD_BYTES).slot = INCOMING;
      if (node === tailCall) break;
    }
    if (tailCall) s.blockFor(block).successors = [];
    else selectExit(s, block);
  }
  const result = s.finish();
  sweepUnused(result);
  return result;
}
