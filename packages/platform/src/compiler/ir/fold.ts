// Constant folding and algebra, shared by the builder and the optimiser.
import { addressOf, constant, isCompare, isFloating, isSame, NEGATED, slotAddress } from './ir.js';
import type { BinaryOp, Node } from './ir.js';

/** Makes a node, folding it in turn. */
export type Emit = (op: BinaryOp, a: Node, b: Node) => Node;

/** As the hardware computes them, division by zero included. */
const EVALUATE: Record<BinaryOp, (a: number, b: number) => number | boolean> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  sll: (a, b) => a << b,
  srl: (a, b) => a >>> b,
  sra: (a, b) => a >> b,
  mul: Math.imul,
  mulhu: (a, b) => Number((BigInt(a >>> 0) * BigInt(b >>> 0)) >> 32n),
  div: (a, b) => (b === 0 ? -1 : a / b),
  divu: (a, b) => (b === 0 ? -1 : (a >>> 0) / (b >>> 0)),
  rem: (a, b) => (b === 0 ? a : a % b),
  remu: (a, b) => (b === 0 ? a : (a >>> 0) % (b >>> 0)),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  ge: (a, b) => a >= b,
  ltu: (a, b) => a >>> 0 < b >>> 0,
  geu: (a, b) => a >>> 0 >= b >>> 0,
};
const COMMUTATIVE = new Set<BinaryOp>(['add', 'and', 'or', 'xor', 'mul', 'mulhu', 'eq', 'ne']);
const ASSOCIATIVE = new Set<BinaryOp>(['add', 'and', 'or', 'xor', 'mul']);
const ZERO_IS_NEUTRAL = new Set<BinaryOp>(['add', 'or', 'xor', 'sll', 'srl', 'sra']);
const KNOWN_BITS_DEPTH = 4;
const ACCESS_BYTES: Readonly<Record<string, number>> = {
  lb: 1,
  lbu: 1,
  sb: 1,
  lh: 2,
  lhu: 2,
  sh: 2,
  lw: 4,
  sw: 4,
};

export function evaluate(op: BinaryOp, a: number, b: number): number {
  return Number(EVALUATE[op](a, b)) | 0;
}

/** The bits that may be set in a node's result. */
function possibleBits(node: Node, depth = KNOWN_BITS_DEPTH): number {
  if (node.op === 'const') return node.value;
  if (isCompare(node.op)) return 1;
  if (node.op === 'load') return node.mnemonic === 'lbu' ? 0xff : node.mnemonic === 'lhu' ? 0xffff : -1;
  if (depth === 0) return -1;
  const [a, b] = node.args;
  if (node.op === 'and') return possibleBits(a, depth - 1) & possibleBits(b, depth - 1);
  if (node.op === 'or' || node.op === 'xor') return possibleBits(a, depth - 1) | possibleBits(b, depth - 1);
  if ((node.op === 'sll' || node.op === 'srl') && b.op === 'const') {
    return evaluate(node.op, possibleBits(a, depth - 1), b.value);
  }
  return -1;
}

function foldZeroTest(op: 'eq' | 'ne', a: Node, emit: Emit): Node | undefined {
  if (a.op === 'slot' || (a.symbol?.distinct && a.value === 0)) return constant(op === 'ne' ? 1 : 0);
  if (op === 'ne' && possibleBits(a) === 1) return a;
  if (isCompare(a.op)) return emit(NEGATED[a.op], a.args[0], a.args[1]);
  if (a.op === 'xor' || a.op === 'sub') return emit(op, a.args[0], a.args[1]);
  return undefined;
}

function foldWithConstant(op: BinaryOp, a: Node, value: number, emit: Emit): Node | undefined {
  if (op === 'sub') return emit('add', a, constant(-value));
  if (value === 0) {
    if (ZERO_IS_NEUTRAL.has(op)) return a;
    if (op === 'mul' || op === 'mulhu' || op === 'ltu') return constant(0);
    if (op === 'geu') return constant(1);
    if (op === 'eq' || op === 'ne') return foldZeroTest(op, a, emit);
  }
  if (op === 'add' && a.symbol) return addressOf(a.symbol, a.value + value);
  if (op === 'add' && a.slot) return slotAddress(a.slot, a.value + value);
  if (op === 'and') {
    const bits = possibleBits(a);
    if ((bits & value) === 0) return constant(0);
    if ((bits & ~value) === 0) return a;
  }
  if ((op === 'sll' || op === 'srl' || op === 'sra') && value !== (value & 31))
    return emit(op, a, constant(value & 31));
  if (a.op === op && ASSOCIATIVE.has(op) && a.args[1].op === 'const') {
    return emit(op, a.args[0], constant(evaluate(op, a.args[1].value, value)));
  }
  if (
    op === 'sll' &&
    a.args[1]?.op === 'const' &&
    (a.op === 'mul' || (a.op === 'sll' && a.args[1].value + value < 32))
  ) {
    const inner = a.args[1].value;
    return emit(a.op, a.args[0], constant(a.op === 'mul' ? inner << value : inner + value));
  }
  if (value !== 0 && (value & (value - 1)) === 0) {
    const shift = constant(31 - Math.clz32(value));
    if (op === 'mul') return emit('sll', a, shift);
    if (op === 'divu') return emit('srl', a, shift);
    if (op === 'remu') return emit('and', a, constant(value - 1));
  }
  return undefined;
}

/** A simpler node with the same result, if there is one. Constants end up on the right. */
export function foldBinary(op: BinaryOp, a: Node, b: Node, emit: Emit): Node | undefined {
  if (a.op === 'const' && b.op === 'const') return constant(evaluate(op, a.value, b.value));
  if (COMMUTATIVE.has(op) && (a.op === 'const' || (isFloating(a) && !isFloating(b)))) return emit(op, b, a);
  if (b.op === 'const') return foldWithConstant(op, a, b.value, emit);
  if (isSame(a, b)) {
    if (op === 'and' || op === 'or') return a;
    if (op === 'sub' || op === 'xor' || isCompare(op)) return constant(evaluate(op, 0, 0));
  }
  if ((op === 'eq' || op === 'ne') && a.symbol?.distinct && b.symbol?.distinct && a.value === 0 && b.value === 0) {
    return constant(op === 'ne' ? 1 : 0);
  }
  if (a.op === 'const' && a.value === 0) {
    if (op === 'ltu' || op === 'geu') return emit(op === 'ltu' ? 'ne' : 'eq', b, a);
    if (op === 'sll' || op === 'srl' || op === 'sra') return a;
  }
  return undefined;
}

/** The result of a load from read-only data. */
export function foldLoad(mnemonic: string, address: Node): Node | undefined {
  const size = ACCESS_BYTES[mnemonic];
  const found = address.symbol?.constantAt?.(address.value, size);
  if (found?.op !== 'const') return found;
  const unused = 32 - 8 * size;
  return constant(mnemonic.endsWith('u') ? (found.value << unused) >>> unused : (found.value << unused) >> unused);
}

/** The value to store, less any truncation that a narrow store does anyway. */
export function storedValue(mnemonic: string, value: Node): Node {
  const unused = 32 - 8 * ACCESS_BYTES[mnemonic];
  const [inner, operand] = value.args;
  if (unused === 0 || operand?.op !== 'const') return value;
  if (value.op === 'and' && ~operand.value << unused === 0) return inner;
  const extends_ = value.op === 'sra' && inner.op === 'sll' && isSame(inner.args[1], operand);
  return extends_ && operand.value <= unused ? inner.args[0] : value;
}
