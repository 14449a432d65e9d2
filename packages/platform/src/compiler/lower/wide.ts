// 64-bit arithmetic on pairs of words. Division and shifts by a variable count call the runtime.
import type { Builder } from '../ir/builder.js';
import { type BinaryOp, type CompareOp, constant, type Node } from '../ir/ir.js';
import { I64, U32, U64 } from '../model/types.js';
import { callRuntime } from './invoke.js';
import type { Lowering } from './lowering.js';
import { word } from './value.js';

const RUNTIME_NAMES: Partial<Record<BinaryOp, string>> = {
  div: 'divideI64',
  divu: 'divideU64',
  rem: 'remainderI64',
  remu: 'remainderU64',
  sll: 'shiftLeft64',
  srl: 'shiftRightU64',
  sra: 'shiftRightI64',
};

function shiftByConstant(ir: Builder, op: BinaryOp, [low, high]: Node[], count: number): Node[] {
  if (count === 0) return [low, high];
  if (op === 'sll') {
    if (count >= 32) return [constant(0), ir.immediate(op, low, count - 32)];
    return [
      ir.immediate(op, low, count),
      ir.binary('or', ir.immediate(op, high, count), ir.immediate('srl', low, 32 - count)),
    ];
  }
  if (count >= 32) return [ir.immediate(op, high, count - 32), op === 'sra' ? ir.immediate(op, high, 31) : constant(0)];
  return [
    ir.binary('or', ir.immediate('srl', low, count), ir.immediate('sll', high, 32 - count)),
    ir.immediate(op, high, count),
  ];
}

export function wideShift(cx: Lowering, op: BinaryOp, a: Node[], count: Node): Node[] {
  if (count.op === 'const') return shiftByConstant(cx.ir, op, a, count.value & 63);
  return callRuntime(cx, RUNTIME_NAMES[op] ?? op, [{ type: U64, words: a }, word(U32, count)]).words;
}

export function wideBinary(cx: Lowering, op: BinaryOp, a: Node[], b: Node[]): Node[] {
  const { binary } = cx.ir;
  const runtime = RUNTIME_NAMES[op];
  if (runtime)
    return callRuntime(
      cx,
      runtime,
      [a, b].map((words) => ({ type: I64, words })),
    ).words;
  const low = binary(op, a[0], b[0]);
  if (op === 'mul') {
    const crossed = binary('add', binary('mul', a[0], b[1]), binary('mul', a[1], b[0]));
    return [low, binary('add', binary('mulhu', a[0], b[0]), crossed)];
  }
  const high = binary(op, a[1], b[1]);
  if (op === 'add') return [low, binary(op, high, binary('ltu', low, b[0]))];
  return [low, op === 'sub' ? binary(op, high, binary('ltu', a[0], b[0])) : high];
}

export function wideCompare({ binary, immediate }: Builder, op: CompareOp, a: Node[], b: Node[]): Node {
  if (op === 'eq' || op === 'ne')
    return immediate(op, binary('or', binary('xor', a[0], b[0]), binary('xor', a[1], b[1])), 0);
  const lowDecides = binary('and', binary('eq', a[1], b[1]), binary('ltu', a[0], b[0]));
  const less = binary('or', binary(op.endsWith('u') ? 'ltu' : 'lt', a[1], b[1]), lowDecides);
  return op.startsWith('lt') ? less : immediate('eq', less, 0);
}
