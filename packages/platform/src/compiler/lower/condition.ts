// Everything that chooses: conditions, `?:`, `&&`, `||`, `??` and `?.`. A way that cannot be taken is not even read.
import { Block, type Node } from '../ir/ir.js';
import {
  BOOLEAN,
  holds,
  I32,
  I64,
  isNumeric,
  isReference,
  NEVER,
  OBJECT,
  settled,
  type Type,
  typeName,
  VOID,
} from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { commonType, compare } from './arithmetic.js';
import { convert } from './convert.js';
import { lowerChain, lowerExpression } from './expression.js';
import type { Lowering } from './lowering.js';
import { NOTHING, truth, type Value, word, zeroOf } from './value.js';

const { SyntaxKind } = ts;

/** A way through an expression, which ends in `block` with `value`. */
interface Arm {
  readonly block: Block;
  readonly value: Value;
}

function mergedType(a: Type, b: Type, expected: Type | undefined, at: TS.Node): Type {
  if (a.kind === 'constant' && b.kind === 'constant') {
    const signed = settled(a).bits === 64 ? I64 : I32;
    // A choice between small constants mixes with either sign, as each of them would.
    if ([a, b].every(({ value }) => value >= 0n && holds(signed, value))) return { ...signed, neutral: true };
  }
  if (isNumeric(a) && isNumeric(b)) return commonType(a, b, false, at);
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'null' || b.kind === 'null') return a.kind === 'null' ? b : a;
  if (a.kind === 'class' && b.kind === 'class') return a.lineage().find((base) => b.derivesFrom(base)) ?? OBJECT;
  if (a.kind !== b.kind)
    return expected ?? fail(at, `one way gives ${typeName(a)} and the other ${typeName(b)}; make them agree`);
  if (a.kind === 'function') return expected ?? a;
  return a.kind === 'pointer' && b.kind === 'pointer' && a.length !== b.length ? { ...a, length: undefined } : a;
}

/** Collects the ways through an expression, and joins them into one value. */
class Choice {
  private readonly arms: Arm[] = [];

  constructor(private readonly cx: Lowering) {}

  /** Ends a way here. Its conversion has to wait until the types of all ways are known. */
  add(value: Value): this {
    if (this.cx.ir.reachable) this.arms.push({ block: this.cx.ir.block, value });
    return this;
  }

  from(block: Block, lower: () => Value): this {
    return this.cx.ir.start(block) ? this.add(lower()) : this;
  }

  join(expected: Type | undefined, at: TS.Node): Value {
    const { cx, arms } = this;
    if (arms.length === 0) return zeroOf(NEVER);
    cx.ir.block = arms[0].block;
    if (arms.length === 1) return arms[0].value;
    const type = arms.map(({ value }) => value.type).reduce((a, b) => mergedType(a, b, expected, at));
    const [result, end] = [cx.newVariable(type), new Block()];
    for (const { block, value } of arms) {
      cx.ir.block = block;
      cx.write(result, convert(cx, value, type, at));
      cx.ir.jump(end);
    }
    cx.ir.start(end);
    return cx.read(result);
  }
}

/** A word that is not 0 where the value counts as true. */
function truthOf(cx: Lowering, { type, words }: Value, at: TS.Node): Node {
  if (type.kind === 'constant' || type.kind === 'never')
    return truth(type.kind === 'constant' && type.value !== 0n).words[0];
  if (words.length === 0)
    fail(at, type.kind === 'hook' ? 'a hook is no value; test its "used"' : 'this has no value to test');
  return words.reduce((low, high) => cx.ir.binary('or', low, high));
}

function isLogical(node: TS.Expression): node is TS.BinaryExpression {
  const kind = ts.isBinaryExpression(node) && node.operatorToken.kind;
  return kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.BarBarToken;
}

export function branchOn(cx: Lowering, expression: TS.Expression, whenTrue: Block, whenFalse: Block): void {
  const node = unwrapped(expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken) {
    branchOn(cx, node.operand, whenFalse, whenTrue);
  } else if (isLogical(node)) {
    const right = new Block();
    if (node.operatorToken.kind === SyntaxKind.BarBarToken) branchOn(cx, node.left, whenTrue, right);
    else branchOn(cx, node.left, right, whenFalse);
    if (cx.ir.start(right)) branchOn(cx, node.right, whenTrue, whenFalse);
  } else cx.ir.branch(truthOf(cx, lowerChain(cx, node, undefined, whenFalse), node), whenTrue, whenFalse);
}

/** Whether the expression counts as true. */
export function lowerBoolean(cx: Lowering, node: TS.Expression): Value {
  if (!isLogical(unwrapped(node)) && !ts.isOptionalChain(unwrapped(node))) {
    const value = lowerExpression(cx, node);
    return value.type === BOOLEAN ? value : word(BOOLEAN, cx.ir.immediate('ne', truthOf(cx, value, node), 0));
  }
  const [yes, no] = [new Block(), new Block()];
  branchOn(cx, node, yes, no);
  return convert(
    cx,
    new Choice(cx)
      .from(yes, () => truth(true))
      .from(no, () => truth(false))
      .join(BOOLEAN, node),
    BOOLEAN,
    node,
  );
}

export function lowerConditional(cx: Lowering, node: TS.ConditionalExpression, expected?: Type): Value {
  const [yes, no] = [new Block(), new Block()];
  branchOn(cx, node.condition, yes, no);
  return new Choice(cx)
    .from(yes, () => lowerExpression(cx, node.whenTrue, expected))
    .from(no, () => lowerExpression(cx, node.whenFalse, expected))
    .join(expected, node);
}

/** `&&`, `||` or `??` on a value that is already there. `absent` is where a `?.` on the left went. */
export function shortCircuit(
  cx: Lowering,
  operator: string,
  left: Value,
  right: () => Value,
  at: TS.Node,
  absent = new Block(),
): Value {
  const kept = new Block();
  if (operator === '??' && !isReference(left.type)) cx.ir.jump(kept);
  else if (operator === '&&') cx.ir.branch(truthOf(cx, left, at), absent, kept);
  else cx.ir.branch(truthOf(cx, left, at), kept, absent);
  let other = left;
  const choice = new Choice(cx).from(absent, () => (other = right()));
  const keep = (): Value => {
    // What is kept is known to be false after `&&`, and true after `||`.
    if (other.type === BOOLEAN && operator !== '??') return truth(operator === '||');
    return operator === '&&' && isReference(other.type) ? zeroOf(other.type) : left;
  };
  return choice.from(kept, keep).join(undefined, at);
}

export function lowerLogical(cx: Lowering, node: TS.BinaryExpression, operator: string, expected?: Type): Value {
  if (operator === '&&' && ts.isOptionalChain(unwrapped(node.left))) {
    return shortCircuit(
      cx,
      operator,
      lowerBoolean(cx, node.left),
      () => lowerExpression(cx, node.right, expected),
      node,
    );
  }
  const absent = new Block();
  const left = lowerChain(cx, node.left, expected, absent);
  return shortCircuit(cx, operator, left, () => lowerExpression(cx, node.right, expected ?? left.type), node, absent);
}

/** A chain with `?.` whose value is wanted. */
export function lowerOptional(cx: Lowering, node: TS.Expression, expected?: Type): Value {
  const absent = new Block();
  const value = lowerChain(cx, node, expected, absent);
  const isVoid = expected === VOID || value.words.length === 0;
  if (!isVoid && !isReference(value.type))
    fail(node, 'this may be absent, and only references can be null; add "?? value"');
  return new Choice(cx)
    .add(value)
    .from(absent, () => (isVoid ? NOTHING : zeroOf(value.type)))
    .join(expected, node);
}

/** As in JavaScript, a chain that is cut short equals nothing. */
export function lowerComparison(cx: Lowering, node: TS.BinaryExpression, operator: string): Value {
  const isChain = ts.isOptionalChain(unwrapped(node.left)) && operator.length === 3;
  const absent = new Block();
  const left = isChain ? lowerChain(cx, node.left, undefined, absent) : lowerExpression(cx, node.left);
  const result = compare(cx, operator, left, lowerExpression(cx, node.right, left.type), node);
  if (!isChain) return result;
  const cutShort = (): Value => {
    lowerExpression(cx, node.right, left.type);
    return truth(operator === '!==');
  };
  return new Choice(cx).add(result).from(absent, cutShort).join(BOOLEAN, node);
}
