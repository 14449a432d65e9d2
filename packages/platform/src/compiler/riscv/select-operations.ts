// Instructions for arithmetic, memory accesses and intrinsics.
import { type BinaryOp, type Block, isCompare, type Node } from '../ir/ir.js';
import { fitsSigned, lowPart, Register } from './instruction.js';
import { isSmall, type Selection } from './selection.js';

const WITH_IMMEDIATE = new Set(['add', 'and', 'or', 'xor']);
const SHIFTS = new Set(['sll', 'srl', 'sra']);
const CSR_IMMEDIATE_LIMIT = 32;
const { a0, a1, a6, a7, t0, t1, t2, t3, t4, sp, tp, zero } = Register;

function selectCompare(s: Selection, op: BinaryOp, rd: number, a: Node, b: Node): void {
  if (op === 'eq' || op === 'ne') {
    let difference = s.use(a);
    if (b.op !== 'const' || b.value !== 0) {
      const [left, right] = [difference, isSmall(b) ? zero : s.use(b)];
      difference = s.newRegister();
      s.emit(isSmall(b) ? 'xori' : 'xor', difference, left, right, isSmall(b) ? b.value : 0);
    }
    if (op === 'eq') s.emit('sltiu', rd, difference, 0, 1);
    else s.emit('sltu', rd, zero, difference);
    return;
  }
  const suffix = op.endsWith('u') ? 'u' : '';
  const less = op.startsWith('lt') ? rd : s.newRegister();
  if (isSmall(b)) s.emit(`slti${suffix}`, less, s.use(a), 0, b.value);
  else s.emit(`slt${suffix}`, less, s.use(a), s.use(b));
  if (less !== rd) s.emit('xori', rd, less, 0, 1);
}

export function selectBinary(s: Selection, op: BinaryOp, node: Node): void {
  const [a, b] = node.args;
  const rd = s.resultOf(node);
  if (isCompare(op)) selectCompare(s, op, rd, a, b);
  else if (SHIFTS.has(op) && b.op === 'const') s.emit(`${op}i`, rd, s.use(a), 0, b.value & 31);
  else if (WITH_IMMEDIATE.has(op) && isSmall(b)) s.emit(`${op}i`, rd, s.use(a), 0, b.value);
  else s.emit(op, rd, s.use(a), s.use(b));
}

/** Whether the block reaches several places in one static object, so that its whole address is worth a register. */
function sharesBase(block: Block, address: Node): boolean {
  return block.nodes.some(
    ({ op, args }) =>
      (op === 'load' || op === 'store') && args[0].symbol === address.symbol && args[0].value !== address.value,
  );
}

export function selectAccess(s: Selection, node: Node, block: Block): void {
  const [address, stored] = node.args;
  const [rd, rs2] = stored ? [zero, s.use(stored)] : [s.resultOf(node), zero];
  const access = (base: number, offset: number) => s.emit(node.mnemonic, rd, base, rs2, offset);
  const { symbol, slot, value } = address;
  if (slot) access(sp, value).slot = slot;
  else if (symbol && fitsSigned(value, 12) && sharesBase(block, address)) access(s.constant('li', symbol, 0), value);
  else if (symbol) access(s.constant('lui', symbol, value), value).target = symbol;
  else if (address.op === 'const') access(s.constant('li', undefined, (value - lowPart(value)) | 0), lowPart(value));
  else if (address.op === 'add' && isSmall(address.args[1]) && !s.loopSteps.has(address))
    access(s.use(address.args[0]), address.args[1].value);
  else access(s.use(address), 0);
}

/** An instruction with operands in fixed registers. */
function selectFixed(s: Selection, node: Node, inputs: number[], clobbers: number[]): void {
  const uses = inputs.slice(0, node.args.length);
  uses.forEach((register, index) => s.move(register, node.args[index]));
  Object.assign(s.emit(node.mnemonic), { uses, clobbers });
  s.emit('mv', s.resultOf(node), clobbers[0]);
}

export function selectMachine(s: Selection, node: Node, isUsed: boolean): void {
  const { mnemonic, args, value } = node;
  const rd = isUsed ? s.resultOf(node) : zero;
  if (mnemonic === 'ecall') selectFixed(s, node, [a7, a6, a0, a1, a0 + 2, a0 + 3, a0 + 4, a0 + 5], [a0, a1]);
  else if (mnemonic === 'cas') selectFixed(s, node, [t0, t1, t2], [t3, t4]);
  else if (mnemonic === 'readTp' || mnemonic === 'readSp') {
    if (isUsed) s.emit('addi', rd, mnemonic === 'readTp' ? tp : sp);
  } else if (mnemonic === 'writeTp') s.emit('addi', tp, s.use(args[0]));
  else if (mnemonic.startsWith('csr') && args[0]?.op === 'const' && args[0].value >>> 0 < CSR_IMMEDIATE_LIMIT) {
    s.emit(`${mnemonic}i`, rd, 0, 0, value | (args[0].value << 12));
  } else if (mnemonic === 'sfence.vma' && args.length > 0) {
    // `zero` would mean every address, and not address 0.
    const address = s.newRegister();
    s.move(address, args[0]);
    s.emit(mnemonic, zero, address);
  } else s.emit(mnemonic, rd, args[0] ? s.use(args[0]) : zero, args[1] ? s.use(args[1]) : zero, value);
}
