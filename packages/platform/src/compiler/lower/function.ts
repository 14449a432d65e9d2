// Whole functions: parameters, bodies and arrow functions.
import type { Body, Node } from '../ir/ir.js';
import type { Routine } from '../model/routine.js';
import { staticName } from '../model/statics.js';
import { type Type, VOID, wordsOf } from '../model/types.js';
import type { Unit } from '../model/unit.js';
import { nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { closeSession, openSession } from '../weave/sessions.js';
import { lowerAs } from './expression.js';
import { needsPadding } from './invoke.js';
import { Lowering } from './lowering.js';
import { functionValue } from './place.js';
import { lowerStatement } from './statement.js';
import type { Value } from './value.js';

export function lowerReturn(cx: Lowering, expression: TS.Expression | undefined): void {
  const type = cx.routine?.signature().result ?? VOID;
  const words = expression ? lowerAs(cx, expression, type).words : [];
  closeSession(cx);
  cx.ir.return(words);
}

export function lowerFunctionBody(cx: Lowering, body: TS.ConciseBody): void {
  if (ts.isBlock(body)) lowerStatement(cx, body);
  else lowerReturn(cx, body);
}

export function lowerRoutine(unit: Unit, routine: Routine): Body {
  const cx = new Lowering(unit, routine.scope);
  const { parameters, result } = routine.signature();
  cx.routine = routine;
  cx.at(routine.at);
  let position = 0;
  const receive = (type: Type): Value => {
    if (needsPadding(type, position)) position++;
    return { type, words: Array.from({ length: wordsOf(type) }, (): Node => cx.ir.emit('param', [], position++)) };
  };
  cx.self = routine.receiver && receive(routine.receiver);
  const args = parameters.map(receive);
  routine.parameters.forEach((parameter, index) => {
    nameOf(parameter);
    cx.declare(parameter, args[index]);
  });
  openSession(cx, routine);
  routine.generate(cx, args);
  const end = routine.declaration?.body;
  if (end) cx.ir.position = unit.sources.positionOf(end, end.end - 1);
  // TypeScript has checked that no value is missing, so only a corrupted enum can run off the end.
  if (result.kind === 'void') lowerReturn(cx, undefined);
  else cx.ir.unreachable();
  return cx.ir.body;
}

/** An arrow function is named after the variable that it initialises, or after where it stands. */
function arrowName(cx: Lowering, node: TS.Node): string {
  const { parent } = node;
  const isNamed = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent);
  if (isNamed && !cx.routine) return staticName(parent);
  const { file, line } = cx.unit.sources.positionOf(node);
  const around = ts.findAncestor(parent, ts.isFunctionLike) ? cx.routine?.name : undefined;
  return `${around ?? file.replace(/.*\/|\.ts$/g, '')}.line${line}`;
}

export function lowerArrow(
  cx: Lowering,
  node: TS.ArrowFunction | TS.FunctionExpression,
  expected: Type | undefined,
): Value {
  const constants = new Map<TS.Declaration, Value>();
  for (const [declaration, local] of cx.locals)
    if ('words' in local && local.type.kind === 'constant') constants.set(declaration, local);
  const context = { expected: expected?.kind === 'function' ? expected : undefined, constants };
  return functionValue(cx.unit.routines.arrow(arrowName(cx, node), node, cx.scope, context));
}
