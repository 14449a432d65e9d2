import { converted, Expressions } from './expressions.js';
import { type Frame, I32, type Integer, type Location, type Term, U32, wrap } from './model.js';

/** How a statement ends, if not by running off its end. */
export type Exit = { kind: 'break' | 'continue'; label: string } | { kind: 'return'; value: bigint } | undefined;
export type Statement = Term<Exit>;

export function local(name: string, type: Integer): Location {
  return { type, text: name, run: (frame) => [frame.locals, name] };
}

export function sequence(statements: Statement[]): Statement {
  const run = (frame: Frame) => {
    for (const statement of statements) {
      const exit = statement.run(frame);
      if (exit) return exit;
    }
  };
  return { text: statements.map(({ text }) => text).join('\n'), run };
}

/** Puts out all of a value, in one word or two. */
export function output(value: Term & { type: Integer }): Statement {
  const wide = value.type.bits === 64;
  const run = (frame: Frame) => {
    const result = value.run(frame);
    frame.output.push(...(wide ? [result, result >> 32n] : [result]).map((word) => Number(wrap(I32, word))));
    return undefined;
  };
  return { text: `${wide ? 'putWide' : 'put'}(${value.text});`, run };
}

export class Statements {
  constructor(
    private readonly expressions: Expressions,
    private readonly result: Integer,
    /** The labels of the loops around. */
    private readonly loops: string[] = [],
  ) {}

  block(depth: number, most = 3): Statement {
    return sequence(this.expressions.random.list(1, most, () => this.any(depth)));
  }

  return(): Statement {
    const value = this.expressions.like(this.result, 2);
    return {
      text: `return ${value.text};`,
      run: (frame) => ({ kind: 'return', value: wrap(this.result, value.run(frame)) }),
    };
  }

  private if(yes: Statement, no?: Statement): Statement {
    const test = this.expressions.condition(2);
    const text = `if (${test.text}) {\n${yes.text}\n}${no ? ` else {\n${no.text}\n}` : ''}`;
    return { text, run: (frame) => (test.run(frame) ? yes : no)?.run(frame) };
  }

  private loop(depth: number): Statement {
    const { random, names } = this.expressions;
    const [label, counter] = [`loop${this.loops.length}`, `k${this.loops.length}`];
    const inside = new Expressions(random, { ...names, counters: [...names.counters, local(counter, I32)] });
    const body = new Statements(inside, this.result, [...this.loops, label]).block(depth);
    const [first, rounds, form] = [random.below(5) - 2, 1 + random.below(4), random.below(3)];
    const end = first + rounds;
    const text = [
      `${label}: for (let ${counter} = ${first}; ${counter} < ${end}; ${counter}++) {\n${body.text}\n}`,
      `{ let ${counter} = ${first - 1};\n${label}: while (++${counter} !== ${end}) {\n${body.text}\n} }`,
      `{ let ${counter} = ${first};\n${label}: do {\n${body.text}\n} while (++${counter} < ${end}); }`,
    ][form];
    const run = (frame: Frame) => {
      for (let round = first; round < end; round++) {
        frame.locals.set(counter, BigInt(round));
        const exit = body.run(frame);
        if (exit && (exit.kind === 'return' || exit.label !== label)) return exit;
        if (exit?.kind === 'break') break;
      }
    };
    return { text, run };
  }

  private switch(depth: number): Statement {
    const { random } = this.expressions;
    const [inner, step, offset] = [
      converted(U32, this.expressions.any(1)),
      random.pick([1, 1, 2, 1000]),
      random.below(9) - 4,
    ];
    const values = [...new Set(random.list(1, 9, () => random.below(8) * step + offset))];
    const clauses = values.map((value) => ({
      value: value as number | undefined,
      body: this.any(depth),
      breaks: random.below(4) > 0,
    }));
    if (random.below(2) === 0) random.pick(clauses).value = undefined;
    const texts = clauses.map(
      ({ value, body, breaks }) =>
        `${value === undefined ? 'default' : `case ${value}`}:\n${body.text}${breaks ? '\nbreak;' : ''}`,
    );
    const run = (frame: Frame) => {
      const subject = Number(inner.run(frame) % 9n) * step + offset;
      const start = clauses.find(({ value }) => value === subject) ?? clauses.find(({ value }) => value === undefined);
      for (const { body, breaks } of start ? clauses.slice(clauses.indexOf(start)) : []) {
        const exit = body.run(frame);
        if (exit || breaks) return exit;
      }
    };
    return { text: `switch (i32(${inner.text} % 9) * ${step} + ${offset}) {\n${texts.join('\n')}\n}`, run };
  }

  private any(depth: number): Statement {
    const { expressions, loops } = this;
    const { random } = expressions;
    const choice = random.below(depth > 0 ? 14 : 8);
    if (choice >= 12) return this.loop(depth - 1);
    if (choice === 11) return this.switch(depth - 1);
    if (choice >= 8) return this.if(this.block(depth - 1), choice > 8 ? this.block(depth - 1) : undefined);
    if (choice === 7 && loops.length > 0) {
      const exit = { kind: random.pick(['break', 'continue'] as const), label: random.pick(loops) };
      return this.if({ text: `${exit.kind} ${exit.label};`, run: () => exit });
    }
    if (choice === 6) return random.below(4) === 0 ? this.if(this.return()) : output(expressions.any(2));
    const effect = expressions.assignment(random.below(4));
    return { text: `${effect.text};`, run: (frame) => void effect.run(frame) };
  }
}
