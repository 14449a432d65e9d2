// The operators on integers, and the rules that give their operands one type.
import type { BinaryOp, CompareOp } from '../ir/ir.js';
import {
  BOOLEAN,
  bytesOf,
  holds,
  I32,
  I64,
  isNumeric,
  isReference,
  promoted,
  settled,
  typeName,
  U32,
  U64,
} from '../model/types.js';
import type { ConstantType, IntegerType } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';
import { convert, convertInteger } from './convert.js';
import type { Lowering } from './lowering.js';
import { knownInteger, truth, untyped, type Value, word } from './value.js';
import { wideBinary, wideCompare, wideShift } from './wide.js';

type Numeric = IntegerType | ConstantType;

/** Each operator's exact meaning, then its signed and unsigned instructions. */
const OPERATORS: Readonly<Record<string, [(a: bigint, b: bigint) => bigint, BinaryOp?, BinaryOp?]>> = {
  '+': [(a, b) => a + b, 'add'],
  '-': [(a, b) => a - b, 'sub'],
  '*': [(a, b) => a * b, 'mul'],
  '/': [(a, b) => a / b, 'div', 'divu'],
  '%': [(a, b) => a % b, 'rem', 'remu'],
  '&': [(a, b) => a & b, 'and'],
  '|': [(a, b) => a | b, 'or'],
  '^': [(a, b) => a ^ b, 'xor'],
  '<<': [(a, b) => a << b, 'sll'],
  '>>': [(a, b) => a >> b, 'sra', 'srl'],
  '>>>': [(a, b) => (a < 0n ? BigInt.asUintN(32, a) : a) >> b, 'srl'],
  '**': [(a, b) => a ** b],
};
/** Each comparison's exact meaning, its signed instruction, and whether that takes the operands the other way round. */
const COMPARISONS: Readonly<Record<string, [(a: bigint, b: bigint) => boolean, CompareOp, boolean?]>> = {
  '===': [(a, b) => a === b, 'eq'],
  '!==': [(a, b) => a !== b, 'ne'],
  '==': [(a, b) => a === b, 'eq'],
  '!=': [(a, b) => a !== b, 'ne'],
  '<': [(a, b) => a < b, 'lt'],
  '>=': [(a, b) => a >= b, 'ge'],
  '>': [(a, b) => a > b, 'lt', true],
  '<=': [(a, b) => a <= b, 'ge', true],
};
const LARGEST_CONSTANT_SHIFT = 64n;

export function isArithmetic(operator: string): boolean {
  return Object.hasOwn(OPERATORS, operator);
}

export function isComparison(operator: string): boolean {
  return Object.hasOwn(COMPARISONS, operator);
}

function numericType({ type }: Value, at: TS.Node): Numeric {
  if (type.kind === 'never') return I32;
  if (isNumeric(type)) return type;
  const advice = type.kind === 'boolean' ? 'convert it with u32()' : 'take its address with addressOf()';
  return fail(
    at,
    `${typeName(type)} is not an integer; ${type.kind === 'string' ? 'only constant strings can be joined' : advice}`,
  );
}

/** The type in which two operands meet. Where the sign matters, it must not be in doubt. */
export function commonType(a: Numeric, b: Numeric, signMatters: boolean, at: TS.Node): IntegerType {
  if (a.kind === 'constant')
    return b.kind === 'constant' ? commonType(settled(a), settled(b), false, at) : commonType(b, a, signMatters, at);
  const left = promoted(a);
  if (b.kind === 'constant') {
    if (!left.neutral || holds(left, b.value)) return left;
    return left.bits === 64 ? (b.value < 0n ? I64 : U64) : b.value < 0n ? I32 : U32;
  }
  const right = promoted(b);
  if (left.bits !== right.bits)
    fail(at, `${left.name} and ${right.name} differ in width; convert one with u64() or u32()`);
  if (left.neutral !== right.neutral) return left.neutral ? right : left;
  if (left.signed === right.signed) return left;
  const [signed, unsigned] = left.bits === 64 ? [I64, U64] : [I32, U32];
  if (signMatters && !left.neutral) {
    fail(at, `${a.name} and ${b.name} differ in sign; convert one with ${signed.name}() or ${unsigned.name}()`);
  }
  return unsigned;
}

/** A constant that would change its value by taking the other operand's type cannot be ordered or divided. */
function checkHeld(operands: Value[], type: IntegerType, at: TS.Node): void {
  for (const { type: operand } of operands) {
    if (operand.kind === 'constant' && !holds(type, operand.value)) {
      fail(
        at,
        `${operand.value} is not a value of ${type.name}; convert one side with i${type.bits}() or u${type.bits}()`,
      );
    }
  }
}

function foldConstants(operator: string, a: ConstantType, b: ConstantType, at: TS.Node): Value {
  const grows = operator.length > 1;
  if (grows && (b.value < 0n || b.value > LARGEST_CONSTANT_SHIFT))
    fail(at, `the right side of ${operator} must be from 0 to 64`);
  // Only sets of flags keep their enum's type.
  const candidates = [a.alone, grows ? undefined : b.alone].filter(
    (type) => type && (!type.neutral || '&|^'.includes(operator)),
  );
  return untyped(OPERATORS[operator][0](a.value, b.value), candidates[0]);
}

function shift(cx: Lowering, operator: string, a: Value, b: Value, at: TS.Node): Value {
  const [left, right] = [numericType(a, at), numericType(b, at)];
  let type = left.kind === 'constant' ? settled(left) : promoted(left);
  if (
    left.kind === 'constant' &&
    right.kind === 'integer' &&
    promoted(right).bits === type.bits &&
    holds(promoted(right), left.value)
  ) {
    type = promoted(right);
  }
  if (right.kind === 'constant' && (right.value < 0n || right.value >= type.bits)) {
    fail(at, `a shift of ${type.name} must be by 0 to ${type.bits - 1}`);
  }
  const [, signed = 'sll', unsigned = signed] = OPERATORS[operator];
  const op = type.signed ? signed : unsigned;
  const [{ words }, [count]] = [convert(cx, a, type, at), convertInteger(cx, b, U32).words];
  if (type.bits === 64) return { type, words: wideShift(cx, op, words, count) };
  return word(operator === '>>>' ? U32 : type, cx.ir.binary(op, words[0], count));
}

export function arithmetic(cx: Lowering, operator: string, a: Value, b: Value, at: TS.Node): Value {
  const [left, right] = [numericType(a, at), numericType(b, at)];
  const divides = operator === '/' || operator === '%';
  if (divides && right.kind === 'constant' && right.value === 0n) fail(at, 'this divides by zero');
  if (left.kind === 'constant' && right.kind === 'constant') return foldConstants(operator, left, right, at);
  const [exact, signed = fail(at, '** works on constants only; shift or multiply'), unsigned = signed] =
    OPERATORS[operator];
  if (operator.length > 1) return shift(cx, operator, a, b, at);

  const type = commonType(left, right, divides, at);
  if (divides) checkHeld([a, b], type, at);
  const op = type.signed ? signed : unsigned;
  const [x, y] = [convert(cx, a, type, at), convert(cx, b, type, at)];
  if (type.bits < 64) return word(type, cx.ir.binary(op, x.words[0], y.words[0]));
  const [knownX, knownY] = [knownInteger(x), knownInteger(y)];
  if (knownX !== undefined && knownY) return convertInteger(cx, untyped(exact(knownX, knownY)), type);
  return { type, words: wideBinary(cx, op, x.words, y.words) };
}

export function compare(cx: Lowering, operator: string, a: Value, b: Value, at: TS.Node): Value {
  const [exact, signed, swapped] = COMPARISONS[operator];
  const isEquality = signed === 'eq' || signed === 'ne';
  if (
    isEquality &&
    !isNumeric(a.type) &&
    !isNumeric(b.type) &&
    bytesOf(a.type) > 0 &&
    bytesOf(a.type) === bytesOf(b.type)
  ) {
    return word(BOOLEAN, cx.ir.binary(signed, a.words[0], b.words[0]));
  }
  if (isEquality && isReference(a.type) !== isReference(b.type))
    fail(at, 'only references can be null or be compared with one');
  const [left, right] = [numericType(a, at), numericType(b, at)];
  if (left.kind === 'constant' && right.kind === 'constant') return truth(exact(left.value, right.value));
  const type = commonType(left, right, true, at);
  if (!isEquality) checkHeld([a, b], type, at);
  const op = isEquality || type.signed ? signed : signed === 'lt' ? 'ltu' : 'geu';
  const [x, y] = (swapped ? [b, a] : [a, b]).map((operand) => convert(cx, operand, type, at).words);
  return word(BOOLEAN, type.bits === 64 ? wideCompare(cx.ir, op, x, y) : cx.ir.binary(op, x[0], y[0]));
}

/** `-`, `~` and `+`. */
export function unary(cx: Lowering, operator: string, value: Value, at: TS.Node): Value {
  const type = numericType(value, at);
  if (operator === '+') return value;
  if (type.kind === 'constant') return untyped(operator === '-' ? -type.value : ~type.value, type.alone);
  return operator === '-'
    ? arithmetic(cx, '-', untyped(0), value, at)
    : arithmetic(cx, '^', value, convertInteger(cx, untyped(-1), promoted(type)), at);
}
