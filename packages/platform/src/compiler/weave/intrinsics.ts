// How a plugin's guest code reaches the members that its transform has added.
import { addressOf, constant, type Node } from '../ir/ir.js';
import { forEachElement } from '../lower/construct.js';
import { constantText } from '../lower/evaluate.js';
import { lowerExpression } from '../lower/expression.js';
import type { Lowering } from '../lower/lowering.js';
import { fieldAddress } from '../lower/memory.js';
import { NOTHING, type Value, word } from '../lower/value.js';
import { strideOf } from '../model/layout.js';
import { NULL, type Type } from '../model/types.js';
import type { TS } from '../source/typescript.js';
import { callMember, memberValue } from './advice.js';
import { ownDatum } from './statics.js';

export function lowerMemberOf(cx: Lowering, node: TS.CallExpression): Value {
  const { type, words } = lowerExpression(cx, node.arguments[0]);
  const name = constantText(cx, node.arguments[1], 'the name of a member');
  const parts = type.kind === 'class' ? type.lineage().flatMap((each) => cx.unit.weaving?.partsOf(each) ?? []) : [];
  const part = parts.find(({ aspect }) => aspect.name === name);
  if (!part) return word(node.typeArguments ? cx.type(node.typeArguments[0]) : NULL, constant(0));
  return memberValue(cx, part, words[0]);
}

function visitMembers(cx: Lowering, address: Node, type: Type, method: string): void {
  if (type.kind === 'pointer' && type.objects) {
    forEachElement(cx, address, type.length ?? 0, strideOf(type), (element) =>
      visitMembers(cx, element, type.element, method),
    );
  }
  for (const each of type.kind === 'class' ? type.lineage() : []) {
    for (const part of cx.unit.weaving?.partsOf(each) ?? []) callMember(cx, part, address, method);
    for (const field of each.fields)
      if (field.embedded) visitMembers(cx, fieldAddress(cx, address, field), field.type(), method);
  }
}

export function lowerCallMembers(cx: Lowering, node: TS.CallExpression): Value {
  const { type, words } = lowerExpression(cx, node.arguments[0]);
  if (cx.unit.weaving) visitMembers(cx, words[0], type, constantText(cx, node.arguments[1], 'the name of a method'));
  return NOTHING;
}

export function lowerCallStaticMembers(cx: Lowering, node: TS.CallExpression): Value {
  const { weaving, contents, statics } = cx.unit;
  const method = constantText(cx, node.arguments[0], 'the name of a method');
  if (!weaving) return NOTHING;
  for (const declaration of contents.statics.filter((each) => weaving.survey.reached.has(each))) {
    const [binding, datum] = [statics.bindingOf(declaration), ownDatum(cx.unit, declaration)];
    if (datum && binding.kind === 'value') visitMembers(cx, addressOf(datum), binding.value.type, method);
  }
  for (const part of contents.classes.flatMap((each) => weaving.staticPartsOf(each)))
    callMember(cx, part, undefined, method);
  return NOTHING;
}
