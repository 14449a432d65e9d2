// Loads and stores of typed values, and the places of fields and elements.
import { constant, type Node, WORD_BYTES } from '../ir/ir.js';
import type { Field } from '../model/class-type.js';
import { offsetOfField, strideOf } from '../model/layout.js';
import { bytesOf, type PointerType, type Type, wordsOf } from '../model/types.js';
import type { TS } from '../source/typescript.js';
import { type Subject, watchedPlace, watchedStorage } from '../weave/accesses.js';
import type { Lowering } from './lowering.js';
import type { Place, Value } from './value.js';

function widthLetter(type: Type): string {
  return bytesOf(type) === 1 ? 'b' : bytesOf(type) === 2 ? 'h' : 'w';
}

export function loadValue(cx: Lowering, address: Node, type: Type): Value {
  const zeroExtends = bytesOf(type) < WORD_BYTES && !(type.kind === 'integer' && type.signed);
  const mnemonic = `l${widthLetter(type)}${zeroExtends ? 'u' : ''}`;
  const at = (index: number): Node => cx.ir.immediate('add', address, index * WORD_BYTES);
  return { type, words: Array.from({ length: wordsOf(type) }, (_, index) => cx.ir.load(mnemonic, at(index))) };
}

export function storeValue(cx: Lowering, address: Node, { type, words }: Value): void {
  words.forEach((node, index) =>
    cx.ir.store(`s${widthLetter(type)}`, cx.ir.immediate('add', address, index * WORD_BYTES), node),
  );
}

export function memoryPlace(cx: Lowering, address: Node, type: Type): Place {
  return { type, address, read: () => loadValue(cx, address, type), write: (value) => storeValue(cx, address, value) };
}

/** An object or array that lies at `address`. Reading it reads no memory. */
function storagePlace(address: Node, type: Type): Place {
  return { type, address, read: () => ({ type, words: [address], exact: true }) };
}

export function fieldAddress(cx: Lowering, object: Node, field: Field): Node {
  return cx.ir.immediate('add', object, cx.typesOnly ? 0 : offsetOfField(field));
}

export function fieldSubject(object: Node | undefined, field: Field, at: TS.Node): Subject {
  const { declaration, holder } = field.original();
  return { key: declaration, holder, object, at };
}

export function fieldPlace(cx: Lowering, object: Node, field: Field, name: TS.Node): Place {
  const address = fieldAddress(cx, object, field);
  const subject = fieldSubject(object, field, name);
  if (field.embedded) return watchedStorage(cx, storagePlace(address, field.type()), subject);
  return watchedPlace(cx, memoryPlace(cx, address, field.type()), subject);
}

/** `node` as a sum with a constant. */
function splitOffset(node: Node): [Node, number] {
  return node.op === 'add' && node.args[1].op === 'const' ? [node.args[0], node.args[1].value] : [node, 0];
}

export function elementPlace(cx: Lowering, base: Node, type: PointerType, index: Node = constant(0)): Place {
  const stride = cx.typesOnly ? 0 : strideOf(type);
  // Constant parts are added last, where they fold into the access.
  const [[start, offset], [variable, skipped]] = [splitOffset(base), splitOffset(index)];
  const scaled = cx.ir.binary('add', start, cx.ir.immediate('mul', variable, stride));
  const address = cx.ir.immediate('add', scaled, offset + Math.imul(skipped, stride));
  return type.objects ? storagePlace(address, type.element) : memoryPlace(cx, address, type.element);
}
