// Atomic operations. One on `locationOf(field)` is a use of that field which transforms see.
import type { Builder } from '../ir/builder.js';
import { type BinaryOp, constant, type Node, WORD_BYTES } from '../ir/ir.js';
import { bytesOf, U32 } from '../model/types.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { type Subject, touch } from '../weave/accesses.js';
import { lowerAs } from './expression.js';
import type { Lowering } from './lowering.js';
import { placeOf } from './place.js';
import { type Value, word } from './value.js';

const OPERATIONS: Readonly<Record<string, BinaryOp | 'swap' | 'cas'>> = {
  atomicSwap: 'swap',
  atomicAdd: 'add',
  atomicAnd: 'and',
  atomicOr: 'or',
  atomicXor: 'xor',
  compareAndSwap: 'cas',
};

export function isAtomic(name: string): boolean {
  return name in OPERATIONS;
}

function lowerTarget(cx: Lowering, expression: TS.Expression): { address: Node; subject?: Subject } {
  const node = unwrapped(expression);
  if (ts.isCallExpression(node) && cx.unit.sources.intrinsicName(node.expression) === 'locationOf') {
    const { type, address } = placeOf(cx.aside(true), node.arguments[0]);
    const place = address && bytesOf(type) === WORD_BYTES ? placeOf(cx, node.arguments[0]) : undefined;
    if (place?.address) return { address: place.address, subject: place.subject };
  }
  return { address: lowerAs(cx, node, U32).words[0] };
}

function valueLeft({ binary }: Builder, name: string, before: Node, [operand, desired]: Node[]): Node {
  const op = OPERATIONS[name];
  if (op !== 'cas') return op === 'swap' ? operand : binary(op, before, operand);
  const succeeded = binary('sub', constant(0), binary('eq', before, operand));
  return binary('xor', before, binary('and', binary('xor', before, desired), succeeded));
}

export function lowerAtomic(cx: Lowering, name: string, node: TS.CallExpression): Value {
  const { address, subject } = lowerTarget(cx, node.arguments[0]);
  const operands = node.arguments.slice(1).map((argument) => lowerAs(cx, argument, U32).words[0]);
  const op = OPERATIONS[name];
  return touch(cx, subject, 'write', (report) => {
    const before = cx.ir.machine(op === 'cas' ? op : `amo${op}.w.aqrl`, [address, ...operands]);
    report?.(address, before, valueLeft(cx.ir, name, before, operands));
    return word(U32, before);
  });
}
