import { I32, INTEGERS, meet, OPERATIONS, promote, RELATIONS, U32, wrap } from './model.js';
import type { Frame, Integer, Location, Random, Term, Typed } from './model.js';

export const ARRAY_LENGTH = 4;

export interface Callable {
  readonly parameters: Integer[];
  readonly result: Integer;
  /** The text before the arguments, and what evaluating it selects. */
  readonly callee: (expressions: Expressions) => Term<(frame: Frame, args: bigint[]) => bigint>;
}

export interface Names {
  readonly variables: Location[];
  /** Loop counters, which nothing else may change. */
  readonly counters: Location[];
  readonly arrays: { name: string; type: Integer }[];
  readonly functions: Callable[];
}

export function converted(type: Integer, inner: Term<bigint | boolean>): Typed {
  return { type, text: `${type.name}(${inner.text})`, run: (frame) => wrap(type, BigInt(inner.run(frame))) };
}

function load(location: Location): Typed {
  const run = (frame: Frame) => {
    const [store, key] = location.run(frame);
    return store.get(key) ?? 0n;
  };
  return { ...location, run };
}

export class Expressions {
  constructor(
    readonly random: Random,
    readonly names: Names,
  ) {}

  literal(type: Integer, value = this.random.value(type)): Typed {
    return { type, text: `(${value}${type.bits === 64 ? 'n' : ''})`, run: () => value };
  }

  location(depth: number): Location {
    if (depth <= 0 || this.random.below(4) > 0) return this.random.pick(this.names.variables);
    const { name, type } = this.random.pick(this.names.arrays);
    const index = this.like(U32, depth - 1);
    const run: Location['run'] = (frame) => [frame.statics, `${name}[${index.run(frame) & BigInt(ARRAY_LENGTH - 1)}]`];
    return { type, text: `${name}[${index.text} & ${ARRAY_LENGTH - 1}]`, run };
  }

  /** An expression that converts to `type` in silence, and with `sameSign` also compares with it. */
  like(type: Integer, depth: number, sameSign = false): Typed {
    const found = this.any(depth);
    const suits = (found.type.bits === 64) === (type.bits === 64) && (!sameSign || found.type.signed === type.signed);
    return suits ? found : converted(type, found);
  }

  /** A right operand and the type in which the operator works. A literal takes the left operand's. */
  private partner(operator: string, left: Integer, depth: number): [Typed, Integer] {
    const type = promote(left);
    const shifts = /^(<<|>>)/.test(operator);
    if (this.random.below(3) === 0) {
      const value = shifts ? BigInt(this.random.below(type.bits)) : this.random.value(type) || 3n;
      return [this.literal(type, value), operator === '>>>' ? U32 : type];
    }
    const right = this.like(type, depth, !shifts && !'+-*&|^'.includes(operator));
    return [right, operator === '>>>' ? U32 : shifts ? type : meet(left, right.type)];
  }

  private operator(type: Integer): string {
    return this.random.pick(
      ['+', '+', '-', '^', ...Object.keys(OPERATIONS)].filter((op) => op !== '>>>' || type.bits < 64),
    );
  }

  private binary(depth: number): Typed {
    const left = this.any(depth);
    const operator = this.operator(left.type);
    const [right, type] = this.partner(operator, left.type, depth);
    const [a, b] = operator.length === 1 && this.random.below(2) === 0 ? [right, left] : [left, right];
    const run = (frame: Frame) => wrap(type, OPERATIONS[operator](a.run(frame), b.run(frame), type));
    return { type, text: `(${a.text} ${operator} ${b.text})`, run };
  }

  assignment(depth: number): Typed {
    const target = this.location(depth);
    const { type } = target;
    const form = this.random.pick(['=', '=', 'compound', 'compound', 'before', 'after']);
    const operator = form === 'compound' ? this.operator(type) : this.random.pick(['+', '-']);
    const [right, working] =
      form === '='
        ? [this.like(type, depth), type]
        : form === 'compound'
          ? this.partner(operator, type, depth)
          : [this.literal(I32, 1n), type];
    const texts: Record<string, string> = {
      '=': `${target.text} = ${right.text}`,
      compound: `${target.text} ${operator}= ${right.text}`,
      before: operator + operator + target.text,
      after: target.text + operator + operator,
    };
    const run = (frame: Frame) => {
      const [store, key] = target.run(frame);
      const old = store.get(key) ?? 0n;
      const value = wrap(type, form === '=' ? right.run(frame) : OPERATIONS[operator](old, right.run(frame), working));
      store.set(key, value);
      return form === 'after' ? old : value;
    };
    return { type, text: `(${texts[form]})`, run };
  }

  call({ parameters, result, callee }: Callable, depth: number): Typed {
    const target = callee(this);
    const args = parameters.map((type) => (this.random.below(4) === 0 ? this.literal(type) : this.like(type, depth)));
    const run = (frame: Frame) =>
      target.run(frame)(
        frame,
        args.map((arg, i) => wrap(parameters[i], arg.run(frame))),
      );
    return { type: result, text: `${target.text}(${args.map((arg) => arg.text).join(', ')})`, run };
  }

  condition(depth: number): Term<boolean> {
    const choice = this.random.below(depth > 0 ? 8 : 5);
    if (choice >= 5) {
      const [a, b] = [this.condition(depth - 1), this.condition(depth - 1)];
      if (choice === 5) return { text: `(${a.text} && ${b.text})`, run: (frame) => a.run(frame) && b.run(frame) };
      if (choice === 6) return { text: `(${a.text} || ${b.text})`, run: (frame) => a.run(frame) || b.run(frame) };
      return { text: `!${a.text}`, run: (frame) => !a.run(frame) };
    }
    // The conversion changes nothing, but keeps TypeScript from narrowing a variable to one value.
    const inner = this.any(depth - 1);
    const left = converted(inner.type, inner);
    if (choice === 0) return { text: `!!${left.text}`, run: (frame) => left.run(frame) !== 0n };
    const relation = this.random.pick(Object.keys(RELATIONS));
    const [right] = this.partner(relation, left.type, depth - 1);
    return {
      text: `(${left.text} ${relation} ${right.text})`,
      run: (frame) => RELATIONS[relation](left.run(frame), right.run(frame)),
    };
  }

  any(depth: number): Typed {
    const { random, names } = this;
    const type = random.pick([...INTEGERS, I32, U32, I32, U32]);
    switch (random.below(depth > 0 ? 16 : 5)) {
      case 0:
        return converted(type, this.literal(type));
      case 1:
        return load(random.pick([...names.counters, this.location(0)]));
      case 2:
      case 3:
      case 4:
        return load(this.location(depth));
      case 5:
        return converted(type, random.below(2) === 0 ? this.condition(depth - 1) : this.any(depth - 1));
      case 6: {
        const [inner, negates] = [this.any(depth - 1), random.below(2) === 0];
        const result = promote(inner.type);
        return {
          type: result,
          text: `(${negates ? '-' : '~'}${inner.text})`,
          run: (f) => wrap(result, negates ? -inner.run(f) : ~inner.run(f)),
        };
      }
      case 7: {
        const [test, a] = [this.condition(depth - 1), this.any(depth - 1)];
        const b = this.like(a.type, depth - 1, true);
        return {
          type: promote(a.type),
          text: `(${test.text} ? ${a.text} : ${b.text})`,
          run: (f) => (test.run(f) ? a : b).run(f),
        };
      }
      case 8:
        return this.assignment(depth - 1);
      case 9:
        return names.functions.length > 0 ? this.call(random.pick(names.functions), 0) : this.binary(depth - 1);
      default:
        return this.binary(depth - 1);
    }
  }
}
