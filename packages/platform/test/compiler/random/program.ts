// A seeded random program, and its output by the oracle. Functions call only earlier ones and loops count, so it ends.
import { ARRAY_LENGTH, type Callable, Expressions, type Names } from './expressions.js';
import { type Frame, INTEGERS, type Integer, type Location, Random, type Store, wrap } from './model.js';
import { local, output, sequence, type Statement, Statements } from './statements.js';

const CLASSES = ['Base', 'Derived'];
const PUT_WIDE = 'function putWide(value: u64): void { put(u32(value)); put(u32(value >> 32n)); }';

function makeBody(random: Random, outer: Names, parameters: Integer[], result: Integer, size: number) {
  const variables = [...outer.variables, ...parameters.map((type, index) => local(`p${index}`, type))];
  // Some functions have more live values than there are registers.
  const declarations = random.list(0, size > 1 ? random.pick([3, 6, 30]) : 1, (index): Statement => {
    const type = random.pick(INTEGERS);
    const value = new Expressions(random, { ...outer, variables: [...variables] }).like(type, 1);
    variables.push(local(`v${index}`, type));
    return {
      text: `let v${index}: ${type.name} = ${value.text};`,
      run: (f) => void f.locals.set(`v${index}`, wrap(type, value.run(f))),
    };
  });
  const statements = new Statements(new Expressions(random, { ...outer, variables }), result);
  const middle = size > 0 ? [statements.block(size - 1, 5)] : [];
  const shown = variables.slice(outer.variables.length).filter(() => size > 1 && random.below(3) > 0);
  const body = sequence([...declarations, ...middle, ...shown.map(show), statements.return()]);
  return {
    text: `(${parameters.map((type, index) => `p${index}: ${type.name}`).join(', ')}): ${result.name} {\n${body.text}\n}`,
    run(caller: Frame, args: bigint[], self = '') {
      const exit = body.run({ ...caller, self, locals: new Map(args.map((value, index) => [`p${index}`, value])) });
      return exit?.kind === 'return' ? exit.value : 0n;
    },
  };
}

function show({ type, text, run }: Location): Statement {
  return output({ type, text, run: (frame) => run(frame)[0].get(run(frame)[1]) ?? 0n });
}

function shared(name: string, type: Integer): Location {
  return { type, text: name, run: (frame) => [frame.statics, name] };
}

/** Two classes, an object of each, and a method that is called on whichever a condition picks. */
function makeClasses(random: Random, names: Names, source: string[]): void {
  const fields = random.list(1, 5, (index) => ({ name: `f${index}`, type: random.pick(INTEGERS) }));
  const own = fields.map(({ name, type }): Location => ({
    type,
    text: `this.${name}`,
    run: (f) => [f.statics, `${f.self}.${name}`],
  }));
  const [parameters, result] = [random.list(0, 3, () => random.pick(INTEGERS)), random.pick(INTEGERS)];
  const methods = CLASSES.map(() =>
    makeBody(random, { ...names, variables: [...names.variables, ...own] }, parameters, result, 1),
  );
  source.push(
    `class Base {\n${fields.map(({ name, type }) => `${name}!: ${type.name};`).join('\n')}\nact${methods[0].text}\n}`,
  );
  source.push(`class Derived extends Base {\noverride act${methods[1].text}\n}`);
  for (const name of CLASSES) {
    source.push(`const the${name} = new ${name}();`);
    names.variables.push(...fields.map((field) => shared(`the${name}.${field.name}`, field.type)));
  }
  const callee: Callable['callee'] = (expressions) => {
    const test = expressions.condition(0);
    const select = (index: number) => (frame: Frame, args: bigint[]) =>
      methods[index].run(frame, args, `the${CLASSES[index]}`);
    return { text: `(${test.text} ? theBase : theDerived).act`, run: (frame) => select(test.run(frame) ? 0 : 1) };
  };
  names.functions.push({ parameters, result, callee });
}

export function randomProgram(seed: number): { source: string; expected: number[] } {
  const random = new Random(seed);
  const statics: Store = new Map();
  const names: Names = { variables: [], counters: [], arrays: [], functions: [] };
  const expressions = new Expressions(random, names);
  const source = [PUT_WIDE];
  random.list(2, 5, (index) => {
    const [name, type, element] = [`g${index}`, random.pick(INTEGERS), random.pick(INTEGERS)];
    statics.set(name, random.value(type));
    source.push(`let ${name}: ${type.name} = ${expressions.literal(type, statics.get(name)).text};`);
    source.push(`const a${index} = array<${element.name}>(${ARRAY_LENGTH});`);
    names.variables.push(shared(name, type));
    names.arrays.push({ name: `a${index}`, type: element });
  });
  makeClasses(random, names, source);
  const calls = random.list(3, 5, (index) => {
    const size = Math.min(index, 3);
    const [parameters, result] = [
      random.list(0, random.pick([2, 4, 11]), () => random.pick(INTEGERS)),
      random.pick(INTEGERS),
    ];
    const { text, run } = makeBody(random, names, parameters, result, size);
    source.push(`/** ${random.pick(['', '', '@inline', '@noinline'])} */\nfunction f${index}${text}`);
    const callee = () => ({ text: random.below(4) === 0 ? `hidden(f${index})` : `f${index}`, run: () => run });
    if (size < 3) names.functions.push({ parameters, result, callee });
    return [0, 1].map(() => output(expressions.call({ parameters, result, callee }, 0)));
  });
  const elements = names.arrays.flatMap(({ name, type }) =>
    [0, 1, 2, 3].map((index) => shared(`${name}[${index}]`, type)),
  );
  const fill = ({ type, text }: Location): Statement => {
    const value = random.value(type);
    return { text: `${text} = ${expressions.literal(type, value).text};`, run: () => void statics.set(text, value) };
  };
  const all = [...names.variables, ...elements];
  const main = sequence([...all.filter(({ text }) => !statics.has(text)).map(fill), ...calls.flat(), ...all.map(show)]);
  const frame: Frame = { locals: new Map(), statics, output: [], self: '' };
  main.run(frame);
  return { source: [...source, `function main(): void {\n${main.text}\n}`].join('\n'), expected: frame.output };
}
