import { constant, type Node } from '../ir/ir.js';
import { Datum } from '../model/datum.js';
import { BOOLEAN, type IntegerType, type Type, VOID, wordsOf } from '../model/types.js';
import type { Subject } from '../weave/accesses.js';

/** The result of an expression. An untyped constant has no words yet; a 64-bit integer has two, the low one first. */
export interface Value {
  readonly type: Type;
  readonly words: Node[];
  /** The object is of this very class, and not of one derived from it. */
  readonly exact?: boolean;
  /** The field that an embedded array is. */
  readonly subject?: Subject;
}

/** What an expression stands for before it is read or assigned to. */
export interface Place {
  readonly type: Type;
  readonly read: () => Value;
  /** Takes a value of `type`. */
  readonly write?: (value: Value) => void;
  readonly address?: Node;
  /** The field that it is, or is part of. */
  readonly subject?: Subject;
}

export const NOTHING: Value = { type: VOID, words: [] };

export function word(type: Type, node: Node): Value {
  return { type, words: [node] };
}

export function untyped(value: bigint | number, alone?: IntegerType): Value {
  return { type: { kind: 'constant', value: BigInt(value), alone }, words: [] };
}

export function truth(value: boolean): Value {
  return word(BOOLEAN, constant(value ? 1 : 0));
}

export function zeroOf(type: Type): Value {
  return { type, words: Array.from({ length: wordsOf(type) }, () => constant(0)) };
}

export function fixed(value: Value): Place {
  return { type: value.type, read: () => value };
}

/** The value of an integer that is known at compile time. */
export function knownInteger({ type, words }: Value): bigint | undefined {
  if (type.kind === 'constant') return type.value;
  if (type.kind !== 'integer' || words.some(({ op }) => op !== 'const')) return undefined;
  const bits = words.reduceRight((high, low) => (high << 32n) | BigInt(low.value >>> 0), 0n);
  return type.signed ? BigInt.asIntN(type.bits, bits) : bits;
}

export function knownText({ words: [address] }: Value): string | undefined {
  return address?.symbol instanceof Datum && address.value === 0 ? address.symbol.description.text : undefined;
}
