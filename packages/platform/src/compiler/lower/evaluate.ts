// Questions about an expression that are answered by lowering it into a scratch body.
import { hasEffect } from '../ir/ir.js';
import type { ClassType, Field } from '../model/class-type.js';
import { isRoutine, type Routine } from '../model/routine.js';
import { parameterType } from '../model/routines.js';
import {
  bytesOf,
  EMPTY_SCOPE,
  type FunctionType,
  promoted,
  type Scope,
  settled,
  type Type,
  VOID,
} from '../model/types.js';
import type { Unit } from '../model/unit.js';
import { fail } from '../source/diagnostic.js';
import { isImmutable, unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { lowerBoolean } from './condition.js';
import { storageType } from './construct.js';
import { convert } from './convert.js';
import { lowerAs, lowerExpression } from './expression.js';
import { Lowering } from './lowering.js';
import { knownInteger, knownText, type Value, zeroOf } from './value.js';

/** Whether the expression makes an object or array, which needs a place to live. */
export function isStorage(unit: Unit, expression: TS.Expression): boolean {
  const node = unwrapped(expression);
  const intrinsic = ts.isCallExpression(node) ? unit.sources.intrinsicName(node.expression) : undefined;
  return ts.isNewExpression(node) || intrinsic === 'array' || intrinsic === 'objects';
}

/** The type that a variable without an annotation takes from its first value. */
export function variableType(type: Type, at: TS.Node): Type {
  if (type.kind === 'constant') return settled(type);
  if (type.kind === 'pointer') return { ...type, length: undefined };
  if (type.kind === 'null') fail(at, 'null alone has no type; annotate this as "T | null"');
  return bytesOf(type) > 0
    ? type
    : fail(at, type.kind === 'hook' ? 'a hook is no value; call it by its name' : 'this has no value');
}

/** As `variableType`, but a local is at least a word wide unless it is annotated. */
export function localType(type: Type, at: TS.Node): Type {
  return type.kind === 'integer' ? promoted(type) : variableType(type, at);
}

export function inferredType(unit: Unit, node: TS.Expression, scope: Scope): Type {
  return variableType(lowerExpression(Lowering.scratch(unit, scope, undefined, true), node).type, node);
}

export function fieldType(unit: Unit, { declaration, holder, embedded }: Field): Type {
  if (ts.isParameter(declaration)) return parameterType(unit, declaration, holder.scope);
  const cx = Lowering.scratch(unit, holder.scope, holder, true);
  const annotated = declaration.type && cx.type(declaration.type);
  const { initializer } = declaration;
  if (initializer && embedded) {
    const type = storageType(cx, initializer, annotated);
    if (annotated) convert(cx, zeroOf(type), annotated, initializer);
    return type;
  }
  if (annotated) return annotated;
  const { type } = lowerExpression(cx, initializer ?? fail(declaration.name, 'this field needs a type'));
  return type.kind === 'pointer' && isImmutable(declaration) ? type : variableType(type, declaration.name);
}

function firstReturnedValue(node: TS.Node): TS.Expression | undefined {
  if (ts.isReturnStatement(node)) return node.expression;
  return ts.isFunctionLike(node) ? undefined : ts.forEachChild(node, firstReturnedValue);
}

/** The result of a function that declares none. */
export function inferredResult(
  unit: Unit,
  declaration: TS.FunctionLikeDeclaration,
  parameters: readonly Type[],
  { scope, receiver, enter }: { scope: Scope; receiver?: ClassType; enter: (cx: Lowering) => void },
): Type {
  const { body } = declaration;
  if (!body || ts.isBlock(body)) {
    const returned = body && firstReturnedValue(body);
    return returned ? fail(declaration.name ?? returned, 'a function that returns a value needs a result type') : VOID;
  }
  const cx = Lowering.scratch(unit, scope, receiver, true);
  enter(cx);
  declaration.parameters.forEach((parameter, index) => cx.declare(parameter, zeroOf(parameters[index])));
  const { type } = lowerExpression(cx, body);
  return type.kind === 'void' || type.kind === 'never' ? type : localType(type, body);
}

export function isPure({ ir }: Lowering): boolean {
  return ir.reachable && ir.body.blocks.every(({ nodes }) => !nodes.some(hasEffect));
}

/** The value of a module-level expression, unless it touches memory or calls anything. */
export function tryPure(unit: Unit, node: TS.Expression, type: Type | undefined): Value | undefined {
  const cx = Lowering.scratch(unit, EMPTY_SCOPE);
  const value = type ? lowerAs(cx, node, type) : lowerExpression(cx, node);
  return isPure(cx) ? value : undefined;
}

/** The value of an expression that must be a constant, where `what` says why. */
export function constantInteger(cx: Lowering, node: TS.Expression, what: string): bigint {
  const aside = cx.aside(false);
  const value = knownInteger(lowerExpression(aside, node));
  return value !== undefined && isPure(aside) ? value : fail(node, `${what} must be an integer constant`);
}

export function constantText(cx: Lowering, node: TS.Expression, what: string): string {
  const aside = cx.aside(false);
  const text = knownText(lowerExpression(aside, node));
  return text !== undefined && isPure(aside) ? text : fail(node, `${what} must be a constant string`);
}

export function constantIn(unit: Unit, node: TS.Expression, what: string): bigint {
  return constantInteger(Lowering.scratch(unit, EMPTY_SCOPE), node, what);
}

export function constantCondition(unit: Unit, node: TS.Expression): boolean {
  const cx = Lowering.scratch(unit, EMPTY_SCOPE);
  const [result] = lowerBoolean(cx, node).words;
  return result.op === 'const' && isPure(cx)
    ? result.value !== 0
    : fail(node, 'a condition at module level must be a constant');
}

export function functionIn(unit: Unit, node: TS.Expression, type: FunctionType | undefined): Routine {
  const symbol = tryPure(unit, node, type)?.words[0]?.symbol;
  return isRoutine(symbol) ? symbol : fail(node, 'a handler must be the name of a function, or an arrow function');
}
