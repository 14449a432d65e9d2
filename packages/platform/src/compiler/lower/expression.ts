// Expressions by kind. `expected` is a hint for inference and for arrow functions; the caller converts.
import { addressOf, type Block, constant } from '../ir/ir.js';
import { BOOLEAN, I64, isReference, NULL, STRING, type Type, VOID } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { arithmetic, isArithmetic, isComparison, unary } from './arithmetic.js';
import { lowerCall } from './call.js';
import {
  lowerBoolean,
  lowerComparison,
  lowerConditional,
  lowerLogical,
  lowerOptional,
  shortCircuit,
} from './condition.js';
import { cast, convert } from './convert.js';
import { lowerArrow } from './function.js';
import type { Lowering } from './lowering.js';
import { placeOf } from './place.js';
import { refuse } from './refusals.js';
import { knownInteger, knownText, NOTHING, truth, untyped, type Value, word } from './value.js';

const { SyntaxKind } = ts;
const LOGICAL = new Set(['&&', '||', '??']);

export function stringValue(cx: Lowering, text: string, at: TS.Node): Value {
  return word(STRING, addressOf(cx.unit.statics.string(text, at)));
}

function numberValue(node: TS.NumericLiteral): Value {
  const text = node.getText().replaceAll('_', '');
  if (/^(0[xob][\da-f]+|\d+)$/i.test(text)) return untyped(BigInt(text));
  return Number.isSafeInteger(Number(text))
    ? untyped(Number(text))
    : fail(node, 'there are no floats; scale to an integer');
}

function joinable(value: Value, at: TS.Node): string {
  return (
    knownText(value) ??
    knownInteger(value)?.toString() ??
    fail(at, 'only constants can be joined into a string; print the pieces')
  );
}

function lowerAssignment(cx: Lowering, node: TS.BinaryExpression, operator: string): Value {
  const place = placeOf(cx, node.left);
  const write = place.write ?? fail(node.left, 'this has no storage of its own to assign to');
  const assign = (value: Value): Value => {
    const converted = convert(cx, value, place.type, node.right);
    write(converted);
    return converted;
  };
  const right = (): Value => lowerExpression(cx, node.right, place.type);
  if (operator === '') return assign(right());
  if (LOGICAL.has(operator)) return shortCircuit(cx, operator, place.read(), () => assign(right()), node);
  return assign(arithmetic(cx, operator, place.read(), right(), node));
}

function lowerBinary(cx: Lowering, node: TS.BinaryExpression, expected?: Type): Value {
  const { kind } = node.operatorToken;
  const operator = ts.tokenToString(kind) ?? '';
  if (kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment)
    return lowerAssignment(cx, node, operator.slice(0, -1));
  if (LOGICAL.has(operator)) return lowerLogical(cx, node, operator, expected);
  if (isComparison(operator)) return lowerComparison(cx, node, operator);
  if (kind === SyntaxKind.CommaToken) {
    lowerExpression(cx, node.left, VOID);
    return lowerExpression(cx, node.right, expected);
  }
  if (!isArithmetic(operator)) return refuse(node.operatorToken);
  const [left, right] = [lowerExpression(cx, node.left), lowerExpression(cx, node.right)];
  if (operator === '+' && (left.type === STRING || right.type === STRING)) {
    return stringValue(cx, joinable(left, node.left) + joinable(right, node.right), node);
  }
  return arithmetic(cx, operator, left, right, node);
}

function lowerUnary(cx: Lowering, node: TS.PrefixUnaryExpression | TS.PostfixUnaryExpression): Value {
  const operator = ts.tokenToString(node.operator) ?? '';
  if (operator === '!') return word(BOOLEAN, cx.ir.immediate('eq', lowerBoolean(cx, node.operand).words[0], 0));
  if (operator.length === 1) return unary(cx, operator, lowerExpression(cx, node.operand), node);
  const place = placeOf(cx, node.operand);
  const before = place.read();
  const after = convert(cx, arithmetic(cx, operator[0], before, untyped(1), node), place.type, node);
  (place.write ?? fail(node.operand, 'this has no storage of its own to assign to'))(after);
  return ts.isPrefixUnaryExpression(node) ? after : before;
}

function lowerCast(cx: Lowering, node: TS.AssertionExpression, expected?: Type): Value {
  if (ts.isConstTypeReference(node.type)) return lowerExpression(cx, node.expression, expected);
  // `as unknown as T` is how TypeScript is made to accept a cast between unrelated types.
  const inner = unwrapped(node.expression);
  const source =
    ts.isAssertionExpression(inner) && inner.type.kind === SyntaxKind.UnknownKeyword ? inner.expression : inner;
  const type = cx.type(node.type);
  return cast(cx, lowerExpression(cx, source, type), type, node);
}

/** As `lowerExpression`, but a `?.` that finds null jumps to `absent`. */
export function lowerChain(cx: Lowering, expression: TS.Expression, expected: Type | undefined, absent?: Block): Value {
  const node = unwrapped(expression);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return placeOf(cx, node, expected, absent).read();
  }
  if (ts.isCallExpression(node)) return lowerCall(cx, node, expected, absent);
  if (ts.isBinaryExpression(node)) return lowerBinary(cx, node, expected);
  if (ts.isNumericLiteral(node)) return numberValue(node);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return lowerUnary(cx, node);
  if (ts.isConditionalExpression(node)) return lowerConditional(cx, node, expected);
  if (ts.isAssertionExpression(node)) return lowerCast(cx, node, expected);
  if (ts.isBigIntLiteral(node)) return untyped(BigInt(node.text.slice(0, -1)), I64);
  if (ts.isStringLiteralLike(node)) return stringValue(cx, node.text, node);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return lowerArrow(cx, node, expected);
  if (ts.isExpressionWithTypeArguments(node)) return placeOf(cx, node, expected).read();
  if (ts.isTemplateExpression(node)) {
    const pieces = node.templateSpans.map(
      (span) => joinable(lowerExpression(cx, span.expression), span.expression) + span.literal.text,
    );
    return stringValue(cx, node.head.text + pieces.join(''), node);
  }
  if (ts.isVoidExpression(node)) {
    lowerExpression(cx, node.expression, VOID);
    return NOTHING;
  }
  if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    return truth(node.kind === SyntaxKind.TrueKeyword);
  if (node.kind === SyntaxKind.NullKeyword) return word(NULL, constant(0));
  if (node.kind !== SyntaxKind.ThisKeyword) return refuse(node);
  return (
    cx.self ??
    fail(node, 'there is no "this" in an arrow function or a static member; pass the object, or name the class')
  );
}

export function lowerExpression(cx: Lowering, node: TS.Expression, expected?: Type): Value {
  return ts.isOptionalChain(unwrapped(node)) ? lowerOptional(cx, node, expected) : lowerChain(cx, node, expected);
}

export function lowerAs(cx: Lowering, node: TS.Expression, type: Type): Value {
  return convert(cx, lowerExpression(cx, node, type), type, node);
}

/** What stands before the dot, bracket or parenthesis. */
export function lowerReceiver(
  cx: Lowering,
  node: TS.AccessExpression | TS.CallExpression,
  absent: Block | undefined,
): Value {
  const value = ts.isOptionalChain(node)
    ? lowerChain(cx, node.expression, undefined, absent)
    : lowerExpression(cx, node.expression);
  return guarded(cx, node, value, absent);
}

/** Applies the node's `?.`, if it has one. */
export function guarded(
  cx: Lowering,
  node: TS.AccessExpression | TS.CallExpression,
  value: Value,
  absent: Block | undefined,
): Value {
  if (node.questionDotToken && absent && isReference(value.type)) cx.ir.continueIf(value.words[0], absent);
  return value;
}
