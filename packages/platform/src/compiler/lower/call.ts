// Call expressions: finding the callee, and inferring its type arguments.
import type { Block } from '../ir/ir.js';
import { hasVariables, Inference } from '../model/inference.js';
import type { Routine } from '../model/routine.js';
import { resolveTypeArgument } from '../model/type-nodes.js';
import { type FunctionType, settled, type Type, typeName, U32 } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { aroundCall } from '../weave/sessions.js';
import { lowerSuperCall } from './construct.js';
import { guarded, lowerAs, lowerExpression, lowerReceiver } from './expression.js';
import { lowerIntrinsic } from './intrinsics.js';
import { callHook, callMethod, callRoutine, emitCall } from './invoke.js';
import type { Lowering } from './lowering.js';
import { isPlainFunction, lookupClass, memberPlace, staticNameIn, superValue } from './place.js';
import { type Value, word } from './value.js';

type Invocation = TS.CallExpression | TS.NewExpression;

export function lowerArguments(cx: Lowering, node: Invocation, { parameters }: FunctionType): Value[] {
  const values = (node.arguments ?? []).map((argument, index) => lowerExpression(cx, argument, parameters[index]));
  cx.at(ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node);
  return values;
}

/**
 * The type arguments of a call, as written or inferred. Typed arguments speak first, then what the result is
 * expected to be, then constants, and last arrow functions, which need the others to know their parameters.
 */
export function typeArgumentsOf(
  cx: Lowering,
  node: Invocation,
  parameters: readonly TS.TypeParameterDeclaration[] | undefined,
  signatureFor: (typeArguments: readonly Type[]) => FunctionType,
  expected: Type | undefined,
): (Type | undefined)[] {
  if (!parameters || node.typeArguments)
    return (node.typeArguments ?? []).map((argument) => resolveTypeArgument(cx.unit, argument, cx.scope));
  const inference = new Inference(parameters);
  const pattern = signatureFor(inference.variables);
  const aside = cx.aside(true);
  const constants: [Type, Type][] = [];
  const given = [...(node.arguments ?? []).entries()].filter(([index]) => hasVariables(pattern.parameters[index]));
  const isArrow = ([, argument]: [number, TS.Expression]): boolean => ts.isArrowFunction(unwrapped(argument));
  for (const [index, argument] of given.filter((entry) => !isArrow(entry))) {
    const { type } = lowerExpression(aside, argument);
    if (type.kind === 'constant') constants.push([pattern.parameters[index], settled(type)]);
    else inference.match(pattern.parameters[index], type);
  }
  if (expected && expected.kind !== 'void' && inference.results.includes(undefined))
    inference.match(pattern.result, expected);
  for (const [parameter, type] of constants) inference.match(parameter, type);
  for (const [index, argument] of given.filter(isArrow)) {
    const partial = signatureFor(inference.results.map((found, position) => found ?? inference.variables[position]));
    inference.match(pattern.parameters[index], lowerExpression(aside, argument, partial.parameters[index]).type);
  }
  return inference.results;
}

function specialized(
  cx: Lowering,
  node: TS.CallExpression,
  declaration: TS.SignatureDeclaration,
  specialize: (typeArguments: readonly (Type | undefined)[]) => Routine,
  expected: Type | undefined,
): [Routine, Value[]] {
  const signatureFor = (typeArguments: readonly Type[]): FunctionType => specialize(typeArguments).signature();
  const routine = specialize(typeArgumentsOf(cx, node, declaration.typeParameters, signatureFor, expected));
  return [routine, lowerArguments(cx, node, routine.signature())];
}

function callValue(cx: Lowering, node: TS.CallExpression, { type, words }: Value): Value {
  const lowerAll = ({ parameters }: FunctionType): Value[] => {
    if (node.arguments.length !== parameters.length) fail(node, 'a call through a reference must pass every argument');
    const values = node.arguments.map((argument, index) => lowerAs(cx, argument, parameters[index]));
    cx.at(node);
    return values;
  };
  if (type.kind === 'hook') return callHook(cx, type.hook, () => lowerAll(type.hook.signature()), node);
  if (type.kind !== 'function') return fail(node.expression, `${typeName(type)} cannot be called`);
  const args = lowerAll(type);
  return aroundCall(cx, 'unknown', type.result.kind !== 'never', node, () => emitCall(cx, words[0], args, type.result));
}

function callMember(
  cx: Lowering,
  node: TS.CallExpression,
  callee: TS.PropertyAccessExpression,
  expected?: Type,
  absent?: Block,
): Value {
  const isSuper = callee.expression.kind === ts.SyntaxKind.SuperKeyword;
  const object = isSuper ? superValue(cx, callee.expression) : lowerReceiver(cx, callee, absent);
  const { type, words } = object;
  if (type.kind === 'string' && callee.name.text === 'charCodeAt') {
    return word(U32, cx.ir.load('lbu', cx.ir.binary('add', words[0], lowerAs(cx, node.arguments[0], U32).words[0])));
  }
  const method = type.kind === 'class' && lookupClass(type, callee.name).findMethod(callee.name.text);
  if (!method) return callValue(cx, node, guarded(cx, node, memberPlace(cx, object, callee.name).read(), absent));
  const [routine, args] = specialized(
    cx,
    node,
    method.declaration,
    (types) => cx.unit.routines.method(method, types, node),
    expected,
  );
  return callMethod(cx, object, routine, args, node);
}

export function lowerCall(cx: Lowering, node: TS.CallExpression, expected?: Type, absent?: Block): Value {
  const callee = unwrapped(node.expression);
  if (callee.kind === ts.SyntaxKind.SuperKeyword) return lowerSuperCall(cx, node);
  const intrinsic = cx.unit.sources.intrinsicName(callee);
  if (intrinsic) return lowerIntrinsic(cx, intrinsic, node, expected);
  const name = staticNameIn(cx, callee);
  const declaration = name && cx.unit.sources.valueOf(name);
  if (declaration && isPlainFunction(declaration) && !declaration.getSourceFile().isDeclarationFile) {
    const [routine, args] = specialized(
      cx,
      node,
      declaration,
      (types) => cx.unit.routines.function(declaration, types, node),
      expected,
    );
    return callRoutine(cx, routine, undefined, args, node);
  }
  if (!name && ts.isPropertyAccessExpression(callee)) return callMember(cx, node, callee, expected, absent);
  return callValue(cx, node, lowerReceiver(cx, node, absent));
}
