// Calls to the methods of an added member.
import { unknownName } from '../../support/index.js';
import { addressOf, constant, type Node } from '../ir/ir.js';
import { constructObject } from '../lower/construct.js';
import { completeArguments, emitCall } from '../lower/invoke.js';
import type { Lowering } from '../lower/lowering.js';
import type { Value } from '../lower/value.js';
import { Datum } from '../model/datum.js';
import { VOID } from '../model/types.js';
import type { Advice } from '../transform.js';
import type { Part } from './weaving.js';

/** `object` is absent for a part with static fields. */
export function memberValue(cx: Lowering, part: Part, object: Node | undefined): Value {
  const { holder, member } = part;
  const address =
    holder instanceof Datum
      ? addressOf(holder)
      : cx.ir.immediate('add', object ?? constant(0), holder?.layout().members.get(part) ?? 0);
  return { type: member, words: [address], exact: true };
}

export function constructMember(cx: Lowering, { member }: Part, address: Node): void {
  constructObject(cx, address, member, [], member.declaration);
}

/** Returns whether the member has such a method. */
export function callMember(
  cx: Lowering,
  part: Part,
  object: Node | undefined,
  name: string,
  args: readonly Value[] = [],
): boolean {
  const method = part.member.findMethod(name);
  if (!method) return false;
  const [routine, self] = [cx.unit.routines.method(method, []), memberValue(cx, part, object)];
  emitCall(cx, addressOf(routine), [self, ...completeArguments(cx, routine, self, args, routine.at)], VOID);
  return true;
}

export function advise(
  cx: Lowering,
  part: Part,
  object: Node | undefined,
  when: keyof Advice,
  args?: readonly Value[],
): void {
  const name = part.aspect.advice[when];
  if (name === undefined || callMember(cx, part, object, name, args)) return;
  const methods = part.member
    .lineage()
    .flatMap(({ declaration }) => [...cx.unit.hierarchy.methodsOf(declaration).keys()]);
  throw unknownName(`method of ${part.member.name}`, name, methods);
}
