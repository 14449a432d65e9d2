// `new`, `array` and `objects`: their types, and building them at an address that something else provides.
import { addressOf, Block, constant, type Node, WORD_BYTES } from '../ir/ir.js';
import type { ClassType } from '../model/class-type.js';
import { type Extent, LARGEST_OBJECT_BYTES, storageExtent, strideOf } from '../model/layout.js';
import { pointerTo } from '../model/type-nodes.js';
import { bytesOf, type FunctionType, type Type, U32 } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { openConstruction } from '../weave/sessions.js';
import { lowerArguments, typeArgumentsOf } from './call.js';
import { convert } from './convert.js';
import { constantInteger, isStorage } from './evaluate.js';
import { lowerAs } from './expression.js';
import { callRoutine } from './invoke.js';
import type { Lowering } from './lowering.js';
import { fieldAddress, fieldPlace } from './memory.js';
import { superValue } from './place.js';
import { lowerStatement } from './statement.js';
import { NOTHING, type Value, word } from './value.js';

const MOST_UNROLLED_STORES = 16;
const STORES: Readonly<Record<number, string>> = { 1: 'sb', 2: 'sh', 4: 'sw' };

function constructedClass(cx: Lowering, node: TS.NewExpression, expected: Type | undefined): ClassType {
  const { sources, classes, routines } = cx.unit;
  const declaration = sources.valueOf(
    ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression,
  );
  if (!declaration || !ts.isClassDeclaration(declaration))
    return fail(node.expression, '"new" needs the name of a class of the program');
  const signatureFor = (typeArguments: readonly Type[]): FunctionType => {
    const result = classes.specialize(declaration, typeArguments, node);
    return { ...routines.constructorOf(result).signature(), result };
  };
  return classes.specialize(
    declaration,
    typeArgumentsOf(cx, node, declaration.typeParameters, signatureFor, expected),
    node,
  );
}

/** The parts of `objects(length, (index) => new C(...))`. */
function makerOf(node: TS.CallExpression): {
  index: TS.ParameterDeclaration | undefined;
  construction: TS.NewExpression;
} {
  const maker = unwrapped(node.arguments[1]);
  const construction = ts.isArrowFunction(maker) && !ts.isBlock(maker.body) && unwrapped(maker.body);
  if (construction && ts.isNewExpression(construction)) return { index: maker.parameters[0], construction };
  return fail(maker, 'write an arrow function whose body is one "new" expression');
}

/** The type of a reference to what the expression makes. */
export function storageType(cx: Lowering, expression: TS.Expression, expected: Type | undefined): Type {
  const node = unwrapped(expression);
  if (ts.isNewExpression(node)) return constructedClass(cx, node, expected);
  if (!ts.isCallExpression(node) || !isStorage(cx.unit, node))
    return fail(node, 'write "new", array() or objects() here');
  const length = Number(constantInteger(cx, node.arguments[0], 'a length'));
  const element = node.typeArguments
    ? cx.type(node.typeArguments[0])
    : expected?.kind === 'pointer'
      ? expected.element
      : undefined;
  if (length < 0 || length * (element ? bytesOf(element) : 1) > LARGEST_OBJECT_BYTES) {
    fail(node.arguments[0], 'an array can take from 0 bytes to 1 GiB');
  }
  if (node.arguments.length === 1) {
    return pointerTo(element ?? fail(node, 'name the type of the elements, as in array<u32>(8)'), false, node, length);
  }
  const { index, construction } = makerOf(node);
  const aside = cx.aside(true);
  if (index) aside.declare(index, word(U32, constant(0)));
  return pointerTo(constructedClass(aside, construction, element), true, node, length);
}

/** Runs `body` for each of `count` addresses. */
export function forEachElement(
  cx: Lowering,
  first: Node,
  count: number,
  stride: number,
  body: (address: Node, index: Node) => void,
): void {
  if (count === 0) return;
  const { ir } = cx;
  const [address, index, top, end] = [ir.newVariable(), ir.newVariable(), new Block(), new Block()];
  const limit = ir.immediate('add', first, count * stride);
  ir.set(address, first);
  ir.set(index, constant(0));
  ir.jump(top);
  ir.start(top);
  const [here, number] = [ir.get(address), ir.get(index)];
  body(here, number);
  const [next, nextNumber] = [ir.immediate('add', here, stride), ir.immediate('add', number, 1)];
  ir.set(address, next);
  ir.set(index, nextNumber);
  ir.branch(stride === 0 ? ir.immediate('ne', nextNumber, count) : ir.binary('ne', next, limit), top, end);
  ir.start(end);
}

function zeroFill(cx: Lowering, address: Node, { size, alignment }: Extent): void {
  const step = Math.min(alignment, WORD_BYTES);
  const clear = (at: Node): void => cx.ir.store(STORES[step], at, constant(0));
  if (size / step > MOST_UNROLLED_STORES) return forEachElement(cx, address, size / step, step, clear);
  for (let offset = 0; offset < size; offset += step) clear(cx.ir.immediate('add', address, offset));
}

export function constructObject(cx: Lowering, address: Node, type: ClassType, args: Value[], at: TS.Node): void {
  const { hierarchy, classes, routines } = cx.unit;
  // Set before any constructor runs, so that a base's constructor reaches overrides, as in JavaScript.
  if (hierarchy.hasVtable(type.declaration)) cx.ir.store('sw', address, addressOf(classes.vtableOf(type)));
  callRoutine(cx, routines.constructorOf(type), { type, words: [address], exact: true }, args, at);
}

/** `type` is what `storageType` gave for the expression. */
export function constructAt(cx: Lowering, address: Node, expression: TS.Expression, type: Type): Value {
  const node = unwrapped(expression);
  const made: Value = { type, words: [address], exact: true };
  if (cx.typesOnly) return made;
  if (type.kind === 'class' && ts.isNewExpression(node)) {
    constructObject(
      cx,
      address,
      type,
      lowerArguments(cx, node, cx.unit.routines.constructorOf(type).signature()),
      node,
    );
  } else if (type.kind === 'pointer' && type.objects && ts.isCallExpression(node)) {
    const { index, construction } = makerOf(node);
    forEachElement(cx, address, type.length ?? 0, strideOf(type), (element, number) => {
      if (index) cx.declare(index, convert(cx, word(U32, number), index.type ? cx.type(index.type) : U32, index));
      constructAt(cx, element, construction, type.element);
    });
  } else zeroFill(cx, address, storageExtent(type));
  return made;
}

/** Parameter properties first, then the initialisers in order. */
function initializeFields(cx: Lowering, type: ClassType, self: Node): void {
  for (const field of type.fields) {
    const parameter = cx.locals.get(field.declaration);
    if (parameter)
      fieldPlace(cx, self, field, field.declaration).write?.('words' in parameter ? parameter : cx.read(parameter));
  }
  for (const field of type.fields) {
    const { declaration } = field;
    const initializer = ts.isPropertyDeclaration(declaration) && declaration.initializer;
    if (!initializer) continue;
    cx.at(declaration.name);
    if (field.embedded) constructAt(cx, fieldAddress(cx, self, field), initializer, field.type());
    else fieldPlace(cx, self, field, declaration).write?.(lowerAs(cx, initializer, field.type()));
  }
}

function constructBase(cx: Lowering, at: TS.Node, lowerArgs: (signature: FunctionType) => Value[]): void {
  const base = superValue(cx, at);
  if (base.type.kind !== 'class' || cx.self?.type.kind !== 'class') return;
  const constructor = cx.unit.routines.constructorOf(base.type);
  callRoutine(cx, constructor, base, lowerArgs(constructor.signature()), at);
  initializeFields(cx, cx.self.type, base.words[0]);
}

export function lowerSuperCall(cx: Lowering, node: TS.CallExpression): Value {
  constructBase(cx, node, (signature) => lowerArguments(cx, node, signature));
  return NOTHING;
}

export function lowerConstructor(
  cx: Lowering,
  type: ClassType,
  declaration: TS.ConstructorDeclaration | undefined,
  args: Value[],
): void {
  openConstruction(cx, type);
  if (!type.base() && cx.self) initializeFields(cx, type, cx.self.words[0]);
  else if (!declaration) constructBase(cx, type.declaration, () => args);
  if (declaration?.body) lowerStatement(cx, declaration.body);
}
