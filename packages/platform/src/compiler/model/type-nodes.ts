// From annotations to types.
import { fail } from '../source/diagnostic.js';
import { ts, type TS } from '../source/typescript.js';
import {
  BOOLEAN,
  I32,
  I64,
  INTEGERS,
  isReference,
  NEVER,
  NULL,
  OBJECT,
  settled,
  STRING,
  typeKey,
  VOID,
  wordsOf,
} from './types.js';
import type { Scope, Type } from './types.js';
import type { Unit } from './unit.js';

const { SyntaxKind } = ts;
const KEYWORDS = new Map<TS.SyntaxKind, Type>([
  [SyntaxKind.BooleanKeyword, BOOLEAN],
  [SyntaxKind.TrueKeyword, BOOLEAN],
  [SyntaxKind.FalseKeyword, BOOLEAN],
  [SyntaxKind.BigIntKeyword, I64],
  [SyntaxKind.VoidKeyword, VOID],
  [SyntaxKind.NeverKeyword, NEVER],
  [SyntaxKind.NullKeyword, NULL],
  [SyntaxKind.StringKeyword, STRING],
  [SyntaxKind.StringLiteral, STRING],
  [SyntaxKind.NumericLiteral, I32],
  [SyntaxKind.ObjectKeyword, OBJECT],
]);
const REFUSED = new Map<TS.SyntaxKind, string>([
  [SyntaxKind.NumberKeyword, '"number" has no width; write i32 or u32'],
  [SyntaxKind.AnyKeyword, '"any" has no layout; name the type, or use a type parameter'],
  [SyntaxKind.UnknownKeyword, '"unknown" has no layout; write "object" for any reference'],
  [SyntaxKind.UndefinedKeyword, 'there is no "undefined"; use "null"'],
  [SyntaxKind.ArrayType, 'there are no growing arrays; write FixedArray<T> or Pointer<T>'],
  [SyntaxKind.TupleType, 'tuples are not supported; declare a class'],
  [SyntaxKind.TypeLiteral, 'object types have no layout; declare a class'],
]);
const POINTERS: Readonly<Record<string, boolean>> = {
  Pointer: false,
  FixedArray: false,
  ObjectPointer: true,
  ObjectArray: true,
};
const DEEPEST_NESTING = 50;

/** `outer` with `parameters` bound to `given`, and to their defaults where those run out. */
export function bindTypeParameters(
  unit: Unit,
  parameters: readonly TS.TypeParameterDeclaration[] | undefined,
  given: readonly (Type | undefined)[],
  outer: Scope,
  at: TS.Node,
): Scope {
  if (!parameters) return outer;
  const scope = new Map(outer);
  parameters.forEach((parameter, index) => {
    const type = given[index] ?? (parameter.default && resolveType(unit, parameter.default, scope));
    scope.set(parameter, type ?? fail(at, `cannot infer the type argument ${parameter.name.text}; write it out`));
  });
  return scope;
}

export function pointerTo(element: Type, objects: boolean, at: TS.Node, length?: number): Type {
  if (element.kind !== 'variable' && (objects ? element.kind !== 'class' : wordsOf(element) === 0)) {
    fail(
      at,
      objects ? 'the elements must be objects of a class' : 'the elements must be integers, booleans or references',
    );
  }
  return { kind: 'pointer', element, objects, length };
}

function resolveName(unit: Unit, node: TS.NodeWithTypeArguments, name: TS.Node, scope: Scope, depth: number): Type {
  const declarations = unit.sources.declarationsOf(name);
  const declaration =
    declarations.find(ts.isClassDeclaration) ?? declarations.find(ts.isTypeAliasDeclaration) ?? declarations[0];
  const given = (): Type[] =>
    (node.typeArguments ?? []).map((argument) => resolveTypeArgument(unit, argument, scope, depth));
  const text = name.getText();
  if (declaration.getSourceFile() === unit.sources.language) {
    if (text in POINTERS)
      return pointerTo(resolveType(unit, node.typeArguments?.[0] ?? node, scope, depth + 1), POINTERS[text], node);
    return INTEGERS.get(text) ?? fail(node, 'a hook is no value; call it by its name');
  }
  if (ts.isTypeParameterDeclaration(declaration)) {
    const type = scope.get(declaration) ?? fail(node, `${text} is not known here`);
    return type.kind === 'constant' ? settled(type) : type;
  }
  if (ts.isClassDeclaration(declaration)) return unit.classes.specialize(declaration, given(), node);
  if (ts.isEnumDeclaration(declaration)) return unit.enums.typeOf(declaration);
  if (ts.isEnumMember(declaration)) return unit.enums.typeOf(declaration.parent);
  if (declaration.getSourceFile().isDeclarationFile) {
    return text === 'Readonly' || text === 'NonNullable'
      ? given()[0]
      : fail(node, `the type ${text} is not part of the language`);
  }
  if (!ts.isTypeAliasDeclaration(declaration))
    return fail(node, 'an interface has no layout; declare an abstract class');
  if (depth > DEEPEST_NESTING) fail(node, 'this type contains itself; break the cycle with a class');
  return resolveType(
    unit,
    declaration.type,
    bindTypeParameters(unit, declaration.typeParameters, given(), scope, node),
    depth + 1,
  );
}

/** As `resolveType`, but a number stays that number, for `constantOf`. */
export function resolveTypeArgument(unit: Unit, node: TS.TypeNode, scope: Scope, depth = 0): Type {
  if (ts.isLiteralTypeNode(node) && ts.isNumericLiteral(node.literal) && /^\d+$/.test(node.literal.text)) {
    return { kind: 'constant', value: BigInt(node.literal.text) };
  }
  const [named] = ts.isTypeReferenceNode(node) ? unit.sources.declarationsOf(node.typeName) : [];
  if (named && ts.isTypeAliasDeclaration(named) && ts.isLiteralTypeNode(named.type))
    return resolveTypeArgument(unit, named.type, scope);
  return scope.get(named) ?? resolveType(unit, node, scope, depth);
}

function resolveUnion(unit: Unit, node: TS.UnionTypeNode, scope: Scope, depth: number): Type {
  const all = node.types.map((member) => resolveType(unit, member, scope, depth));
  const [first = NULL, ...others] = all.filter((member) => member !== NULL);
  if (others.some((member) => typeKey(member) !== typeKey(first))) {
    fail(node, 'the only union is "T | null"; use a common base class or a const enum');
  }
  if (all.includes(NULL) && !isReference(first) && first.kind !== 'variable') {
    fail(node, 'only references can be null; set a value aside, or keep a boolean beside it');
  }
  return first;
}

export function checkParameter(parameter: TS.ParameterDeclaration): void {
  if (parameter.dotDotDotToken) fail(parameter, 'rest parameters are not supported; pass a Pointer and a count');
  if (parameter.questionToken) fail(parameter, 'there is no "undefined"; give the parameter a default value');
  if (parameter.name.getText() === 'this') fail(parameter, 'a "this" parameter is not supported; write a method');
}

export function resolveType(unit: Unit, node: TS.TypeNode, scope: Scope, depth = 0): Type {
  const keyword = KEYWORDS.get(ts.isLiteralTypeNode(node) ? node.literal.kind : node.kind);
  if (keyword) return keyword;
  if (ts.isParenthesizedTypeNode(node)) return resolveType(unit, node.type, scope, depth);
  if (ts.isTypeReferenceNode(node)) return resolveName(unit, node, node.typeName, scope, depth);
  if (ts.isExpressionWithTypeArguments(node)) return resolveName(unit, node, node.expression, scope, depth);
  if (ts.isUnionTypeNode(node)) return resolveUnion(unit, node, scope, depth);
  if (ts.isTypePredicateNode(node)) return node.assertsModifier ? VOID : BOOLEAN;
  const holder = node.kind === SyntaxKind.ThisType && ts.findAncestor(node, ts.isClassDeclaration);
  if (holder)
    return unit.classes.specialize(
      holder,
      (holder.typeParameters ?? []).map((parameter) => scope.get(parameter)),
      node,
    );
  if (ts.isFunctionTypeNode(node) && !node.typeParameters) {
    const parameters = node.parameters.map((parameter) => {
      checkParameter(parameter);
      return resolveType(unit, parameter.type ?? fail(parameter, 'this parameter needs a type'), scope, depth);
    });
    return { kind: 'function', parameters, result: resolveType(unit, node.type, scope, depth) };
  }
  return fail(
    node,
    REFUSED.get(node.kind) ?? 'this kind of type is not supported; name an integer type, a class or a Pointer',
  );
}
