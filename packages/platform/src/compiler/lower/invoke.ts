// Emitting calls, once the callee and the values of the arguments are known.
import { addressOf, Block, constant, type Node, WORD_BYTES } from '../ir/ir.js';
import { isAbstract, type Method, methodKey } from '../model/hierarchy.js';
import type { Hook } from '../model/hooks.js';
import { type Routine, sourceOf } from '../model/routine.js';
import { BOOLEAN, type Type, wordsOf } from '../model/types.js';
import { ARGUMENT_REGISTERS } from '../riscv/instruction.js';
import { fail } from '../source/diagnostic.js';
import { ts, type TS } from '../source/typescript.js';
import { touchToRead } from '../weave/accesses.js';
import { aroundCall, calleeWithin } from '../weave/sessions.js';
import { convert } from './convert.js';
import { lowerAs } from './expression.js';
import type { Lowering } from './lowering.js';
import { NOTHING, truth, type Value } from './value.js';

/** ILP32 aligns a 64-bit argument that lies wholly on the stack. */
export function needsPadding(type: Type, position: number): boolean {
  return wordsOf(type) === 2 && position >= ARGUMENT_REGISTERS && position % 2 === 1;
}

export function emitCall(cx: Lowering, callee: Node, args: readonly Value[], result: Type): Value {
  const words: Node[] = [];
  for (const argument of args)
    words.push(...(needsPadding(argument.type, words.length) ? [constant(0)] : []), ...argument.words);
  const call = cx.ir.emit('call', [callee, ...words]);
  if (result.kind === 'never') cx.ir.unreachable();
  return {
    type: result,
    words: wordsOf(result) === 2 ? [call, cx.ir.emit('high', [call])] : [call].slice(0, wordsOf(result)),
  };
}

function callDirectly(cx: Lowering, routine: Routine, args: readonly Value[], result: Type, at: TS.Node): Value {
  return aroundCall(cx, [sourceOf(routine)], result.kind !== 'never', at, () =>
    emitCall(cx, addressOf(routine), args, result),
  );
}

/** Converts the arguments to the parameters' types, and evaluates the default values of those left out. */
export function completeArguments(
  cx: Lowering,
  routine: Routine,
  self: Value | undefined,
  args: readonly Value[],
  at: TS.Node,
): Value[] {
  const callee = cx.within(routine.parameterScope ?? routine.scope, self);
  const written = ts.isCallOrNewExpression(at) ? at.arguments : undefined;
  return routine.signature().parameters.map((type, index) => {
    const parameter = routine.parameters[index];
    const value = args[index]
      ? convert(cx, args[index], type, written?.[index] ?? at)
      : lowerAs(callee, parameter.initializer ?? fail(at, `${routine.name} needs more arguments`), type);
    callee.locals.set(parameter, value);
    return value;
  });
}

export function callRoutine(
  cx: Lowering,
  routine: Routine,
  self: Value | undefined,
  args: readonly Value[],
  at: TS.Node,
): Value {
  const completed = completeArguments(cx, routine, self, args, at);
  return callDirectly(
    cx,
    calleeWithin(cx, routine, self),
    self ? [self, ...completed] : completed,
    routine.signature().result,
    at,
  );
}

export function callRuntime(cx: Lowering, name: string, args: readonly Value[]): Value {
  const routine = cx.unit.routines.runtime(name);
  return emitCall(cx, addressOf(routine), args, routine.signature().result);
}

/** Goes through the vtable only where the program has a class that would answer differently. */
export function callMethod(cx: Lowering, object: Value, routine: Routine, args: readonly Value[], at: TS.Node): Value {
  const { hierarchy } = cx.unit;
  const method = routine.declaration as Method;
  const key = methodKey(method);
  const { type, exact, words } = object;
  if (
    type.kind !== 'class' ||
    !(isAbstract(method) || (!exact && hierarchy.isOverriddenBelow(type.declaration, key)))
  ) {
    return callRoutine(cx, routine, object, args, at);
  }
  const completed = completeArguments(cx, routine, object, args, at);
  const root = type.lineage().at(-1) ?? type;
  const vtable = touchToRead(
    cx,
    { key: root.declaration, holder: root, object: words[0], at },
    words[0],
    WORD_BYTES,
    () => cx.ir.load('lw', words[0]),
  );
  const entry = cx.ir.immediate('add', vtable, hierarchy.slotsOf(type.declaration).indexOf(key) * WORD_BYTES);
  const { result } = routine.signature();
  const dispatch = (): Value => emitCall(cx, cx.ir.load('lw', entry), [object, ...completed], result);
  return aroundCall(
    cx,
    [method, ...hierarchy.overridesBelow(type.declaration, key)],
    result.kind !== 'never',
    at,
    dispatch,
  );
}

/** `lowerArguments` is not called where nobody would see its values. */
export function callHook(cx: Lowering, hook: Hook, lowerArguments: () => Value[], at: TS.Node): Value {
  const { result } = hook.signature();
  const handlers = hook.registrations().map(({ handler }) => handler);
  const base = hook.base();
  if (base) return callDirectly(cx, handlers[0] ?? base, lowerArguments(), result, at);
  if (handlers.length === 0) return result === BOOLEAN ? truth(false) : NOTHING;

  const args = lowerArguments();
  const call = (handler: Routine): Value =>
    callDirectly(cx, handler, args.slice(0, handler.parameters.length), result, at);
  if (result !== BOOLEAN) return handlers.map(call)[0];
  const [answer, end] = [cx.newVariable(BOOLEAN), new Block()];
  for (const [index, handler] of handlers.entries()) {
    const handled = call(handler);
    cx.write(answer, handled);
    if (index < handlers.length - 1) cx.ir.continueIf(cx.ir.immediate('eq', handled.words[0], 0), end);
  }
  cx.ir.jump(end);
  cx.ir.start(end);
  return cx.read(answer);
}
