// The functions of `language.d.ts` that concern storage, addresses and the build.
import { addressOf, isFloating, slotAddress } from '../ir/ir.js';
import { Datum } from '../model/datum.js';
import { offsetOfField, storageExtent } from '../model/layout.js';
import { itemsOf, staticName } from '../model/statics.js';
import { pointerTo, resolveTypeArgument } from '../model/type-nodes.js';
import { bytesOf, INTEGERS, isNumeric, isReference, scopeKey, type Type, typeName, U32, VOID } from '../model/types.js';
import { cached } from '../model/unit.js';
import { STACK_ALIGNMENT } from '../riscv/frame.js';
import { fail, suggestion } from '../source/diagnostic.js';
import { alignmentTag, unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { noteEscape } from '../weave/accesses.js';
import { lowerCallMembers, lowerCallStaticMembers, lowerMemberOf } from '../weave/intrinsics.js';
import { constructAt, storageType } from './construct.js';
import { convert, convertInteger } from './convert.js';
import { constantText, isPure, variableType } from './evaluate.js';
import { lowerAs, lowerExpression, stringValue } from './expression.js';
import { emitCall } from './invoke.js';
import type { Lowering } from './lowering.js';
import { lowerMachineIntrinsic } from './machine-intrinsics.js';
import { fieldSubject } from './memory.js';
import { placeOf } from './place.js';
import { lowerRepeat } from './repeat.js';
import { truth, untyped, type Value, word } from './value.js';

type Intrinsic = (cx: Lowering, node: TS.CallExpression, expected: Type | undefined) => Value;

function typeArgument(cx: Lowering, node: TS.CallExpression, otherwise?: Type): Type {
  const type = node.typeArguments ? cx.type(node.typeArguments[0]) : otherwise;
  return type && type !== VOID
    ? type
    : fail(node, `write the type argument, as in ${node.expression.getText()}<T>(...)`);
}

function unknown(at: TS.Node, what: string, name: string, known: Iterable<string>): never {
  return fail(at, `unknown ${what} "${name}"${suggestion(name, known)}`);
}

const table: Intrinsic = (cx, node, expected) => {
  const list = unwrapped(node.arguments[0]);
  if (!ts.isArrayLiteralExpression(list)) return fail(list, 'write the values here, in brackets');
  const make = (): Value => {
    const aside = cx.aside(false);
    const written = node.typeArguments
      ? cx.type(node.typeArguments[0])
      : expected?.kind === 'pointer'
        ? expected.element
        : undefined;
    const element =
      written ??
      variableType(lowerExpression(aside, list.elements[0] ?? fail(node, 'name the type of the elements')).type, list);
    const constantAt = (item: TS.Expression, index: number) => {
      const value = lowerAs(aside, item, element);
      if (!isPure(aside) || !value.words.every(isFloating) || value.words.some(({ slot }) => slot))
        fail(item, 'a table holds constants only; fill an array() instead');
      return itemsOf(value, index * bytesOf(element));
    };
    const type = pointerTo(element, false, node, list.elements.length);
    const holder =
      ts.isVariableDeclaration(node.parent) || ts.isPropertyDeclaration(node.parent) ? node.parent : undefined;
    const { size, alignment } = storageExtent(type);
    const extent = { size, alignment: Math.max(alignment, holder ? alignmentTag(holder) : 1) };
    const description = { readOnly: true, extent: () => extent, items: () => list.elements.flatMap(constantAt) };
    return word(type, addressOf(new Datum(holder ? staticName(holder) : '', node, description)));
  };
  return cached(
    cached(cx.unit.statics.tables, node, () => new Map()),
    scopeKey(cx.scope),
    make,
  );
};

const onStack: Intrinsic = (cx, node, expected) => {
  const body =
    ts.findAncestor(node, ts.isFunctionLike) &&
    !ts.findAncestor(node, (n) => ts.isParameter(n) || ts.isPropertyDeclaration(n));
  if (!body) fail(node, 'onStack() needs the body of a function; elsewhere write the "new" alone');
  const type = storageType(cx, node.arguments[0], expected);
  const { size, alignment } = cx.typesOnly ? { size: 0, alignment: 1 } : storageExtent(type);
  if (alignment > STACK_ALIGNMENT)
    fail(node, `the stack is aligned to ${STACK_ALIGNMENT} bytes only; make this static data`);
  return constructAt(cx, slotAddress({ size, alignment }), node.arguments[0], type);
};

const offsetOf: Intrinsic = (cx, node) => {
  let type = typeArgument(cx, node);
  let offset = 0;
  // A path such as 'frame.pc' leads through embedded objects.
  for (const name of constantText(cx, node.arguments[0], 'the name of a field').split('.')) {
    if (type.kind !== 'class') return fail(node, `"${name}" is not in an object that is embedded here`);
    const names = type.lineage().flatMap(({ fields }) => fields.map((field) => field.name));
    const field = type.findField(name) ?? unknown(node.arguments[0], `field of ${type.name}`, name, names);
    noteEscape(cx, fieldSubject(undefined, field, node));
    offset += cx.typesOnly ? 0 : offsetOfField(field);
    type = field.embedded ? field.type() : VOID;
  }
  return untyped(offset, U32);
};

const option: Intrinsic = (cx, node) => {
  const name = constantText(cx, node.arguments[0], 'the name of an option');
  const { options = {} } = cx.unit.request;
  if (!Object.hasOwn(options, name)) unknown(node.arguments[0], 'option', name, Object.keys(options));
  const given = options[name];
  if (typeof given === 'number' && !Number.isSafeInteger(given))
    fail(node, `the option "${name}" is ${given}, which is no integer`);
  const value =
    typeof given === 'number'
      ? untyped(given)
      : typeof given === 'boolean'
        ? truth(given)
        : stringValue(cx, given, node);
  if (!node.typeArguments) return value;
  const type = cx.type(node.typeArguments[0]);
  if (isNumeric(type) !== isNumeric(value.type) || (!isNumeric(type) && type !== value.type)) {
    fail(node, `the option "${name}" is ${JSON.stringify(given)}, which is not ${typeName(type)}`);
  }
  return convert(cx, value, type, node);
};

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  table,
  onStack,
  offsetOf,
  option,
  place(cx, node, expected) {
    const [address] = lowerAs(cx, node.arguments[0], U32).words;
    const type = storageType(cx, node.arguments[1], expected);
    const where = unwrapped(node.arguments[0]);
    const replaces = ts.isCallExpression(where) && where.expression.getText() === 'addressOf';
    if (type.kind === 'class' && !replaces) cx.unit.classes.allocated.add(type);
    return constructAt(cx, address, node.arguments[1], type);
  },
  addressOf(cx, node) {
    const { type, words } = lowerExpression(cx, node.arguments[0]);
    if (cx.facts && words[0] === cx.self?.words[0]) cx.facts.givesItselfAway = true;
    return isReference(type)
      ? word(U32, words[0])
      : fail(node.arguments[0], 'this is no reference; for a field or variable use locationOf()');
  },
  locationOf(cx, node) {
    const { address, subject } = placeOf(cx, node.arguments[0]);
    noteEscape(cx, subject);
    return word(
      U32,
      address ??
        fail(
          node.arguments[0],
          'only fields, elements and module-level "let"s have a location; use onStack() or addressOf()',
        ),
    );
  },
  fromAddress(cx, node, expected) {
    const type = typeArgument(cx, node, expected);
    return isReference(type)
      ? word(type, lowerAs(cx, node.arguments[0], U32).words[0])
      : fail(node, `${typeName(type)} is no reference`);
  },
  sizeOf(cx, node) {
    const type = typeArgument(cx, node, node.arguments[0] && lowerExpression(cx.aside(true), node.arguments[0]).type);
    if (cx.typesOnly) return untyped(1, U32);
    return untyped(
      type.kind === 'pointer' && type.length === undefined ? bytesOf(type) : storageExtent(type).size,
      U32,
    );
  },
  linkerSymbol(cx, node) {
    const name = constantText(cx, node.arguments[0], 'the name of a symbol');
    const known = cx.unit.linkerSymbols;
    return word(U32, addressOf(known.get(name) ?? unknown(node.arguments[0], 'linker symbol', name, known.keys())));
  },
  constantOf(cx, node) {
    const type = node.typeArguments && resolveTypeArgument(cx.unit, node.typeArguments[0], cx.scope);
    return type?.kind === 'constant'
      ? untyped(type.value)
      : fail(node, 'the type argument must be a number, as in Ring<8>');
  },
  repeat: (cx, node) => lowerRepeat(cx, node),
  memberOf: (cx, node) => lowerMemberOf(cx, node),
  callMembers: (cx, node) => lowerCallMembers(cx, node),
  callStaticMembers: (cx, node) => lowerCallStaticMembers(cx, node),
  initializeStatics: (cx) => emitCall(cx, addressOf(cx.unit.initializers.reset), [], VOID),
  initializePersistentStatics: (cx) => emitCall(cx, addressOf(cx.unit.initializers.persistent), [], VOID),
};

export function lowerIntrinsic(cx: Lowering, name: string, node: TS.CallExpression, expected: Type | undefined): Value {
  const integer = INTEGERS.get(name);
  if (integer) return convertInteger(cx, lowerExpression(cx, node.arguments[0]), integer);
  if (name === 'array' || name === 'objects') {
    fail(
      node,
      `there is no heap; put ${name}() in a module-level const or a readonly field, or inside place() or onStack()`,
    );
  }
  if (name.endsWith('Hook')) fail(node, 'a hook is declared as a module-level const');
  return INTRINSICS[name]?.(cx, node, expected) ?? lowerMachineIntrinsic(cx, name, node);
}
