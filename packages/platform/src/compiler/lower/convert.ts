// Conversions: the silent ones of assignment, the named ones such as `u8(x)`, and `as`.
import { constant, type Node } from '../ir/ir.js';
import {
  bytesOf,
  type FunctionType,
  type IntegerType,
  isNumeric,
  isReference,
  type Type,
  typeName,
} from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';
import type { Lowering } from './lowering.js';
import { NOTHING, type Value, word, zeroOf } from './value.js';

/** Whether a register that holds a `from` already holds the same as a `to`. */
function fitsUnchanged(from: IntegerType, to: IntegerType): boolean {
  if (from.bits === 64 || to.bits === 64) return from.bits === to.bits;
  if (to.bits === 32) return true;
  return from.bits === to.bits ? from.signed === to.signed : from.bits < to.bits && (to.signed || !from.signed);
}

/** Whether a value of `from` can be used as a `to` without an instruction. Classes go by name, not by shape. */
function isUsableAs(from: Type, to: Type): boolean {
  if (from.kind === 'never' || (from.kind === 'null' && isReference(to))) return true;
  switch (to.kind) {
    case 'integer':
      return from.kind === 'integer' && fitsUnchanged(from, to);
    case 'object':
      return isReference(from);
    case 'class':
      return from.kind === 'class' && from.derivesFrom(to);
    case 'function':
      return from.kind === 'function' && isCallableAs(from, to);
    case 'pointer':
      if (
        from.kind !== 'pointer' ||
        from.objects !== to.objects ||
        (to.length !== undefined && to.length !== from.length)
      )
        return false;
      return to.objects
        ? from.element === to.element
        : bytesOf(from.element) === bytesOf(to.element) && isUsableAs(from.element, to.element);
    default:
      return from.kind === to.kind;
  }
}

export function isCallableAs(actual: FunctionType, seen: FunctionType): boolean {
  const accepts = (type: Type, index: number): boolean =>
    index < seen.parameters.length && isUsableAs(seen.parameters[index], type);
  return actual.parameters.every(accepts) && (seen.result.kind === 'void' || isUsableAs(actual.result, seen.result));
}

function narrowed(cx: Lowering, node: Node, { bits, signed }: IntegerType): Node {
  if (bits >= 32) return node;
  if (!signed) return cx.ir.immediate('and', node, (1 << bits) - 1);
  return cx.ir.immediate('sra', cx.ir.immediate('sll', node, 32 - bits), 32 - bits);
}

/** `u8(x)` and its like, from any integer or boolean. Widening follows the sign of the source. */
export function convertInteger(cx: Lowering, { type, words }: Value, to: IntegerType): Value {
  if (type.kind === 'constant')
    words = [type.value, type.value >> 32n].map((part) => constant(Number(BigInt.asIntN(32, part))));
  if (type.kind === 'never') return zeroOf(to);
  const [low, high] = words;
  if (to.bits < 64) return word(to, type.kind === 'integer' && fitsUnchanged(type, to) ? low : narrowed(cx, low, to));
  return {
    type: to,
    words: [low, high ?? (type.kind === 'integer' && type.signed ? cx.ir.immediate('sra', low, 31) : constant(0))],
  };
}

function mismatch(from: Type, to: Type): string {
  const start = `${typeName(from)} is not ${typeName(to)}`;
  if (from.kind === 'hook') return 'a hook is no value; call it by its name';
  if (isNumeric(from) && to.kind === 'integer')
    return `${start}; convert with ${to.bits === 64 ? 'u64() or i64()' : 'u32() or i32()'}`;
  if (from.kind === 'class' && to.kind === 'class')
    return `${start}: classes go by name, not by shape; extend it, or cast with "as"`;
  if (from.kind === 'function' && to.kind === 'function')
    return `${start}; give them the same parameter and result types`;
  return isReference(from) && isReference(to) ? `${start}; cast with "as" if the layouts agree` : start;
}

/** The conversion of an assignment, argument or result. */
export function convert(cx: Lowering, value: Value, to: Type, at: TS.Node): Value {
  const from = value.type;
  if (to.kind === 'void') return NOTHING;
  if (from.kind === 'never') return zeroOf(to);
  if (to.kind === 'integer' && from.kind === 'constant') {
    const limit = 1n << BigInt(Math.max(to.bits, 32));
    if (from.value >= limit || from.value < -limit)
      fail(at, `${from.value} does not fit ${to.name}; mask it, or convert it explicitly`);
    return convertInteger(cx, value, to);
  }
  if (to.kind === 'integer' && from.kind === 'integer' && (from.bits === 64) === (to.bits === 64))
    return convertInteger(cx, value, to);
  if (!isUsableAs(from, to)) fail(at, mismatch(from, to));
  return { type: to, words: value.words, exact: value.exact && from === to };
}

export function cast(cx: Lowering, value: Value, to: Type, at: TS.Node): Value {
  if (isReference(value.type) && isReference(to)) return { type: to, words: value.words };
  if (isReference(value.type) !== isReference(to) && value.type.kind !== 'never') {
    fail(at, '"as" does not turn integers into references or back; use addressOf() and fromAddress()');
  }
  return convert(cx, value, to, at);
}
