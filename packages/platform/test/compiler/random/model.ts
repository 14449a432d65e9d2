// The oracle's view of integers: exact arithmetic on bigints, then wrapping. It shares nothing with the compiler.

export interface Integer {
  readonly name: string;
  readonly bits: number;
  readonly signed: boolean;
}

export const INTEGERS: Integer[] = [8, 16, 32, 64].flatMap((bits) => [
  { name: `i${bits}`, bits, signed: true },
  { name: `u${bits}`, bits, signed: false },
]);
export const [, , , , I32, U32, I64, U64] = INTEGERS;

export function wrap(type: Integer, value: bigint): bigint {
  return type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
}

export function promote(type: Integer): Integer {
  return type.bits >= 32 ? type : type.signed ? I32 : U32;
}

export function meet(a: Integer, b: Integer): Integer {
  return a.signed && b.signed ? promote(a) : a.bits === 64 ? U64 : U32;
}

export const OPERATIONS: Record<string, (a: bigint, b: bigint, type: Integer) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '/': (a, b) => (b === 0n ? -1n : a / b),
  '%': (a, b) => (b === 0n ? a : a % b),
  '<<': (a, b, { bits }) => a << (b & BigInt(bits - 1)),
  '>>': (a, b, { bits }) => a >> (b & BigInt(bits - 1)),
  '>>>': (a, b) => wrap(U32, a) >> (b & 31n),
};

export const RELATIONS: Record<string, (a: bigint, b: bigint) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};

/** Storage by name. What was never written is 0. */
export type Store = Map<string, bigint>;

export interface Frame {
  readonly locals: Store;
  readonly statics: Store;
  readonly output: number[];
  /** The name of the object that `this` is. */
  readonly self: string;
}

/** A piece of source together with what it means. */
export interface Term<T = bigint> {
  readonly text: string;
  readonly run: (frame: Frame) => T;
}

export interface Typed<T = bigint> extends Term<T> {
  readonly type: Integer;
}

export type Location = Typed<[Store, string]>;

export class Random {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 747796405) + 2891336453) | 0;
    const mixed = Math.imul((this.state >>> ((this.state >>> 28) + 4)) ^ this.state, 277803737);
    return (((mixed >>> 22) ^ mixed) >>> 0) % limit;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  list<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  /** Mostly the values at which instructions and their immediates change. */
  value(type: Integer): bigint {
    const near = BigInt(this.below(3) - 1);
    const power = 1n << BigInt(this.pick([0, 1, 5, 8, 11, 12, 16, 31, 32, this.below(type.bits)]));
    const any = (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
    return wrap(type, this.pick([power + near, -power + near, BigInt(this.below(9)), any]));
  }
}
