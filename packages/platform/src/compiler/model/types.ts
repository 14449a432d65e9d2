// The types of kernel TypeScript, as our own typing pass sees them.
import { WORD_BYTES } from '../ir/ir.js';
import type { TS } from '../source/typescript.js';
import type { ClassType } from './class-type.js';
import type { Hook } from './hooks.js';

export interface IntegerType {
  readonly kind: 'integer';
  readonly name: string;
  readonly bits: 8 | 16 | 32 | 64;
  readonly signed: boolean;
  /** Mixes with either signedness, as an enum does. `signed` then holds only where nothing else decides. */
  readonly neutral?: boolean;
}

/** An exact integer that takes the type of what it meets. */
export interface ConstantType {
  readonly kind: 'constant';
  readonly value: bigint;
  /** Its type where it meets nothing, if not the default. */
  readonly alone?: IntegerType;
}

export interface PointerType {
  readonly kind: 'pointer';
  readonly element: Type;
  /** The elements are whole objects, and not references to them. */
  readonly objects: boolean;
  readonly length?: number;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export type Type =
  | IntegerType
  | ConstantType
  | PointerType
  | FunctionType
  | ClassType
  | { readonly kind: 'boolean' | 'void' | 'never' | 'null' | 'string' | 'object' }
  | { readonly kind: 'hook'; readonly hook: Hook }
  /** A type parameter that is being inferred. */
  | { readonly kind: 'variable'; readonly declaration: TS.TypeParameterDeclaration };

/** The type arguments of the specialisation in which a piece of source is read. */
export type Scope = ReadonlyMap<TS.Declaration, Type>;
export const EMPTY_SCOPE: Scope = new Map();

function integer(bits: IntegerType['bits'], signed: boolean): IntegerType {
  return { kind: 'integer', name: `${signed ? 'i' : 'u'}${bits}`, bits, signed };
}

export const [U8, U16, U32, U64] = ([8, 16, 32, 64] as const).map((bits) => integer(bits, false));
export const [I8, I16, I32, I64] = ([8, 16, 32, 64] as const).map((bits) => integer(bits, true));
export const INTEGERS: ReadonlyMap<string, IntegerType> = new Map(
  [U8, U16, U32, U64, I8, I16, I32, I64].map((type) => [type.name, type]),
);
export const BOOLEAN: Type = { kind: 'boolean' };
export const VOID: Type = { kind: 'void' };
export const NEVER: Type = { kind: 'never' };
export const NULL: Type = { kind: 'null' };
export const STRING: Type = { kind: 'string' };
export const OBJECT: Type = { kind: 'object' };

export function isReference({ kind }: Type): boolean {
  return (
    kind === 'class' ||
    kind === 'pointer' ||
    kind === 'function' ||
    kind === 'string' ||
    kind === 'object' ||
    kind === 'null'
  );
}

export function isNumeric(type: Type): type is IntegerType | ConstantType {
  return type.kind === 'integer' || type.kind === 'constant';
}

/** The size of a variable, field or element. */
export function bytesOf(type: Type): number {
  if (type.kind === 'integer') return type.bits / 8;
  return type.kind === 'boolean' ? 1 : isReference(type) ? WORD_BYTES : 0;
}

export function wordsOf(type: Type): number {
  return Math.ceil(bytesOf(type) / WORD_BYTES);
}

export function promoted(type: IntegerType): IntegerType {
  return type.bits >= 32 ? type : type.signed ? I32 : U32;
}

export function holds({ bits, signed }: IntegerType, value: bigint): boolean {
  return value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
}

/** The type of a constant that meets no other. */
export function settled({ value, alone }: ConstantType): IntegerType {
  if (alone && holds(alone, value)) return alone;
  const [signed, unsigned] = alone?.bits === 64 ? [I64, U64] : [I32, U32];
  return holds(signed, value) ? signed : unsigned;
}

function format(type: Type, className: (type: ClassType) => string): string {
  switch (type.kind) {
    case 'integer':
      return type.name;
    case 'constant':
      return `${type.value}`;
    case 'class':
      return className(type);
    case 'pointer':
      return `${type.objects ? 'ObjectPointer' : 'Pointer'}<${format(type.element, className)}>`;
    case 'function':
      return `(${type.parameters.map((parameter) => format(parameter, className)).join(',')})=>${format(type.result, className)}`;
    case 'variable':
      return type.declaration.name.text;
    default:
      return type.kind;
  }
}

export function typeName(type: Type): string {
  return format(type, ({ name }) => name);
}

/** Equal for equal types, even where two classes share a name. */
export function typeKey(type: Type): string {
  return format(type, ({ id }) => `#${id}`);
}

export function scopeKey(scope: Scope): string {
  return [...scope.values()].map(typeKey).join();
}
