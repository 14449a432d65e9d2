// Names, members and elements: what they stand for, before they are read or assigned to.
import { addressOf, type Block } from '../ir/ir.js';
import type { ClassType } from '../model/class-type.js';
import { Inference } from '../model/inference.js';
import type { Routine } from '../model/routine.js';
import type { StaticDeclaration } from '../model/statics.js';
import { resolveTypeArgument } from '../model/type-nodes.js';
import { EMPTY_SCOPE, type Type, typeName, U32 } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { isStatic, unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { watchedPlace, watchedStorage } from '../weave/accesses.js';
import { convert } from './convert.js';
import { lowerAs, lowerExpression, lowerReceiver } from './expression.js';
import { callMethod, callRoutine, callRuntime } from './invoke.js';
import type { Lowering } from './lowering.js';
import { elementPlace, fieldPlace, memoryPlace } from './memory.js';
import { refuse } from './refusals.js';
import { fixed, knownInteger, knownText, type Place, truth, untyped, type Value, word } from './value.js';

/** The name in an expression that needs no object: a plain one, or a member of a module, enum or class. */
export function staticNameIn(cx: Lowering, node: TS.Expression): TS.Node | undefined {
  if (ts.isIdentifier(node)) return node;
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const left = staticNameIn(cx, node.expression);
  const holder = left && cx.unit.sources.valueOf(left);
  return holder && (ts.isSourceFile(holder) || ts.isEnumDeclaration(holder) || ts.isClassDeclaration(holder))
    ? node.name
    : undefined;
}

export function isPlainFunction(node: TS.Node): node is TS.FunctionDeclaration | TS.MethodDeclaration {
  return (
    (ts.isFunctionDeclaration(node) && ts.isSourceFile(node.parent)) || (ts.isMethodDeclaration(node) && isStatic(node))
  );
}

export function functionValue(routine: Routine): Value {
  return word(routine.signature(), addressOf(routine));
}

function isStaticVariable(node: TS.Declaration): node is StaticDeclaration {
  if (ts.isPropertyDeclaration(node)) return true;
  return (
    ts.isVariableDeclaration(node) &&
    ts.isVariableStatement(node.parent.parent) &&
    ts.isSourceFile(node.parent.parent.parent)
  );
}

function staticVariablePlace(cx: Lowering, declaration: StaticDeclaration, at: TS.Node): Place {
  const binding = cx.unit.statics.bindingOf(declaration);
  const subject = ts.isPropertyDeclaration(declaration) ? { key: declaration, at } : undefined;
  if (binding.kind === 'value')
    return subject ? watchedStorage(cx, fixed(binding.value), subject) : fixed(binding.value);
  if (binding.kind === 'variable')
    return watchedPlace(cx, memoryPlace(cx, addressOf(binding.datum), binding.type), subject);
  const module = cx.within(EMPTY_SCOPE);
  return fixed(
    binding.type ? lowerAs(module, binding.expression, binding.type) : lowerExpression(module, binding.expression),
  );
}

/** `call` runs the getter without arguments, and the setter with one. */
function accessorPlace(
  getter: Routine | undefined,
  setter: Routine | undefined,
  call: (args: Value[]) => Value,
  at: TS.Node,
): Place {
  return {
    type: setter?.signature().parameters[0] ?? getter?.signature().result ?? U32,
    read: () => (getter ? call([]) : fail(at, 'this has a setter but no getter')),
    write: setter && ((value) => call([value])),
  };
}

function namedPlace(
  cx: Lowering,
  name: TS.Node,
  expected: Type | undefined,
  typeArguments?: readonly TS.TypeNode[],
): Place {
  const { sources, routines, enums } = cx.unit;
  const declaration = sources.valueOf(name);
  const local = declaration && cx.locals.get(declaration);
  if (local)
    return 'words' in local
      ? fixed(local)
      : { type: local.type, read: () => cx.read(local), write: (value) => cx.write(local, value) };
  if (name.getText() === 'undefined') fail(name, 'there is no "undefined"; use "null"');
  if (!declaration || declaration.getSourceFile().isDeclarationFile) {
    const isIntrinsic = declaration?.getSourceFile() === sources.language;
    return fail(
      name,
      isIntrinsic
        ? 'an intrinsic can only be called; wrap it in a function'
        : `${name.getText()} is not part of the language`,
    );
  }
  if (cx.failures.has(declaration)) throw cx.failures.get(declaration);
  if (isStaticVariable(declaration)) return staticVariablePlace(cx, declaration, name);
  if (ts.isEnumMember(declaration)) return fixed(untyped(enums.valueOf(declaration), enums.typeOf(declaration.parent)));
  if (isPlainFunction(declaration)) {
    const inference = new Inference(declaration.typeParameters ?? []);
    if (expected) inference.match(routines.function(declaration, inference.variables, name).signature(), expected);
    return fixed(
      functionValue(
        routines.function(
          declaration,
          typeArguments?.map((node) => resolveTypeArgument(cx.unit, node, cx.scope)) ?? inference.results,
          name,
        ),
      ),
    );
  }
  if (ts.isAccessor(declaration)) {
    const all = sources.declarationsOf(name);
    const [getter, setter] = [all.find(ts.isGetAccessor), all.find(ts.isSetAccessor)].map(
      (half) => half && routines.function(half, [], name),
    );
    return accessorPlace(
      getter,
      setter,
      (args) => callRoutine(cx, (args.length > 0 ? setter : getter) as Routine, undefined, args, name),
      name,
    );
  }
  if (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration)) {
    fail(name, 'a function cannot capture a local variable; pass it as an argument');
  }
  return ts.isFunctionDeclaration(declaration)
    ? refuse(declaration)
    : fail(name, `${name.getText()} is no value; name one of its members`);
}

/** The class in which a member is looked up. A `#name` belongs to the class around it. */
export function lookupClass(type: ClassType, name: TS.MemberName): ClassType {
  const around = ts.isPrivateIdentifier(name) && ts.findAncestor(name, ts.isClassDeclaration);
  return type.lineage().find(({ declaration }) => declaration === around) ?? type;
}

/** `this` as an object of exactly its base class, whose methods are then called directly. */
export function superValue(cx: Lowering, at: TS.Node): Value {
  const base = cx.self?.type.kind === 'class' && cx.self.type.base();
  return cx.self && base ? { type: base, words: cx.self.words, exact: true } : refuse(at);
}

function classMemberPlace(cx: Lowering, object: Value, type: ClassType, name: TS.MemberName): Place {
  const holder = lookupClass(type, name);
  const [getter, setter] = ['get', 'set'].map((half) => holder.findMethod(`${half} ${name.text}`));
  const field = holder.findField(name.text);
  if (field) {
    const { hierarchy } = cx.unit;
    if (getter || hierarchy.isOverriddenBelow(field.holder.declaration, `get ${name.text}`)) {
      fail(name, 'this is a field in one class and an accessor in another; make it an accessor in both');
    }
    return fieldPlace(cx, object.words[0], field, name);
  }
  if (holder.findMethod(name.text))
    fail(name, 'a method is no value, as it cannot carry its object; pass the object, or a static function');
  if (!getter && !setter) fail(name, `${type.name} has no member "${name.text}"; cast with "as" to the class that has`);
  const [read, write] = [getter, setter].map((half) => half && cx.unit.routines.method(half, []));
  return accessorPlace(
    read,
    write,
    (args) => callMethod(cx, object, (args.length > 0 ? write : read) as Routine, args, name),
    name,
  );
}

export function memberPlace(cx: Lowering, object: Value, name: TS.MemberName): Place {
  const { type } = object;
  if (type.kind === 'class') return classMemberPlace(cx, object, type, name);
  if (type.kind === 'pointer' && name.text === 'length') {
    return fixed(
      untyped(
        type.length ?? fail(name, 'the length is known only through the declaration; pass it beside the array'),
        U32,
      ),
    );
  }
  if (type.kind === 'string' && name.text === 'length') {
    const text = knownText(object);
    return fixed(
      text === undefined ? callRuntime(cx, 'stringLength', [object]) : untyped(Buffer.byteLength(text), U32),
    );
  }
  if (type.kind === 'hook') {
    const base = name.text === 'base' && type.hook.base();
    if (name.text === 'used') return fixed(truth(type.hook.registrations().length > 0));
    return base ? fixed(functionValue(base)) : fail(name, 'handlers are registered by a statement at module level');
  }
  const advice = type.kind === 'string' ? 'strings have only length and charCodeAt()' : 'cast with "as" to a class';
  return fail(name, `${typeName(type)} has no member "${name.text}"; ${advice}`);
}

/** The end of an array has an address, but holds no element. */
function lastIndexAt({ parent }: TS.ElementAccessExpression, length: number): number {
  const isAddressTaken = ts.isCallExpression(parent) && /^(location|address)Of$/.test(parent.expression.getText());
  return isAddressTaken ? length : length - 1;
}

function indexedPlace(cx: Lowering, node: TS.ElementAccessExpression, absent: Block | undefined): Place {
  const { type, words, subject } = lowerReceiver(cx, node, absent);
  if (type.kind !== 'pointer') {
    return fail(
      node,
      type.kind === 'string'
        ? 'there are no characters; use charCodeAt()'
        : 'only arrays and pointers have elements; write object.name',
    );
  }
  const index = lowerExpression(cx, node.argumentExpression);
  const known = index.type.kind === 'constant' ? knownInteger(index) : undefined;
  if (known !== undefined && type.length !== undefined && (known < 0n || known > lastIndexAt(node, type.length))) {
    fail(node.argumentExpression, `index ${known} is outside an array of ${type.length}`);
  }
  return watchedPlace(
    cx,
    elementPlace(cx, words[0], type, convert(cx, index, U32, node.argumentExpression).words[0]),
    subject,
  );
}

export function placeOf(cx: Lowering, expression: TS.Expression, expected?: Type, absent?: Block): Place {
  const node = unwrapped(expression);
  const generic = ts.isExpressionWithTypeArguments(node) ? node : undefined;
  const name = staticNameIn(cx, generic?.expression ?? node);
  if (name) return namedPlace(cx, name, expected, generic?.typeArguments);
  if (ts.isElementAccessExpression(node)) return indexedPlace(cx, node, absent);
  if (!ts.isPropertyAccessExpression(node)) return fail(node, 'this must be a variable, a field or an element');
  const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
  return memberPlace(cx, isSuper ? superValue(cx, node.expression) : lowerReceiver(cx, node, absent), node.name);
}
