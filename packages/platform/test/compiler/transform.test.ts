import { expect, test } from 'vitest';
import type { Aspect, ClassView, Transform } from '../../src/compiler/index.js';
import { fileOf, loadModules, run } from './harness.js';

const IMPORT = "import './tracer';\n";
const compile = await loadModules({
  methods: `${IMPORT}
    function pause(): void { if (hidden(false)) waitForInterrupt(); put(50); }
    class Account {
      private balance: u32 = 5;
      get total(): u32 { return this.balance; }
      add(amount: u32): void { this.set(this.total + amount); }
      private set(value: u32): void { this.balance = value; }
      slowly(): void { this.balance++; pause(); this.balance++; pause(); }
      idle(): void { put(60); }
    }
    const account = new Account();
    function main(): void { put(account.total); account.add(2); account.idle(); account.slowly(); put(account.total); }`,
  outside: `${IMPORT}
    class Open { /** @raw */ flag = false; small: u16 = 1; wide: u32 = 2; readonly cells = array<u8>(4); readonly loose = array<u8>(4); }
    class Overlay { word: u32 = 0; }
    const open = new Open();
    function main(): void {
      open.small = 3; atomicAdd(locationOf(open.wide), 4); open.cells[1] = open.wide;
      put(fromAddress<Overlay>(addressOf(open.loose)).word + sizeOf<Overlay>());
    }`,
  family: `${IMPORT}
    class Inner { private a: u32 = 7; private b: u32 = 8; private c: u32 = 9; }
    abstract class Base { protected id: u32 = 1; abstract act(): void; }
    class Derived extends Base { readonly inner = new Inner(); private own: u32 = 2; act(): void { this.own += this.id; } }
    const derived = new Derived();
    function main(): void { hidden<Base>(derived).act(); callMembers(derived.inner, 'dump'); }`,
  statics: `${IMPORT}
    class Pool {
      private static flag: u8 = 1; private static used: u32 = hidden(6);
      static take(): u32 { Pool.used += Pool.flag; return Pool.peek(); }
      static peek(): u32 { return Pool.used; }
    }
    function main(): void { put(Pool.take()); callStaticMembers('dump'); }`,
});

function tracing(changes: Partial<Aspect> = {}, seen: ClassView[] = []): Transform {
  const weave = (target: ClassView): Aspect[] => {
    seen.push(target);
    const fields = target.fields.filter(({ kind, escapes }) => kind !== 'object' && escapes.length === 0);
    const aspect: Aspect = {
      name: 'tracer',
      fields: fields.map(({ name }) => name),
      watchesVtablePointer: true,
      advice: { afterConstruction: 'built', beforeRead: 'read', beforeWrite: 'enter', afterWrite: 'leave' },
      member: (words) => ({ file: fileOf('tracer'), className: 'Tracer', typeArguments: [words] }),
    };
    return [{ ...aspect, ...changes }];
  };
  return { owner: 'trace', weave };
}

function traced(name: string, transform = tracing()): number[] {
  const output = run(compile(name, { transforms: [transform] }));
  expect(run(compile(name, { transforms: [transform], optimize: false }))).toEqual(output);
  return output;
}

test('a method is advised once, by what it does, and suspended around a call that may block', () => {
  const [construct, total, add, idle] = [[101], [102], [103, 104], [60]];
  const slowly = [103, 104, 50, 103, 104, 50];
  expect(traced('methods')).toEqual([...construct, ...total, 5, ...add, ...idle, ...slowly, ...total, 9]);
});

test('an aspect can wrap every call', () => {
  const output = traced('methods', tracing({ fields: [], wrapsEveryMethod: true }));
  expect(output.slice(0, 9)).toEqual([1, 3, 4, 5, 3, 4, 3, 60, 4]);
});

test('each use from outside is advised alone, and the transform is told of uses and escapes', () => {
  const seen: ClassView[] = [];
  expect(traced('outside', tracing({}, seen))).toEqual([301, 303, 304, 303, 304, 302, 303, 304, 4]);
  expect(new Set(seen.map(({ name }) => name))).toEqual(new Set(['Open']));
  expect(seen[0].fields).toMatchObject([
    { name: 'flag', isRaw: true, outsideUses: [] },
    { name: 'small', outsideUses: [{ place: expect.stringMatching(/outside\.ts:\d+$/), writes: true }] },
    { name: 'wide', escapes: [] },
    { name: 'cells', kind: 'array', escapes: [] },
    { name: 'loose', escapes: [expect.any(String)] },
  ]);
});

test('each write can be reported as a change to a whole word', () => {
  const output = traced('outside', tracing({ advice: { afterChange: 'changed' } }));
  expect(output).toEqual([...[4, 1, 3], ...[0, 2, 6], ...[8, 0, 6], 4]);
});

test('each read can be reported with its word, except in a method that writes', () => {
  const advice = { beforeLoad: 'loading' };
  expect(traced('methods', tracing({ advice }))).toEqual([0, 5, 0, 60, 50, 50, 0, 9]);
  // The vtable pointer, and the base's field in a method that writes only the derived class's.
  expect(traced('family', tracing({ advice }))).toEqual([0, 4, 7, 8, 9]);
});

test('bases, embedded objects and the vtable pointer are each watched once', () => {
  const [construct, dispatch, act] = [[201, 301, 101], [202], [103, 202, 104]];
  expect(traced('family')).toEqual([...construct, ...dispatch, ...act, 7, 8, 9]);
});

test('static fields lie together before their member, and keep their symbols', () => {
  expect(traced('statics').slice(-6)).toEqual([201, 203, 204, 7, 7, 1]);
  const names = compile('statics', { transforms: [tracing()] }).symbols.filter(({ section }) => section === 'data');
  expect(names.map(({ name }) => name)).toEqual(['Pool.used', 'Pool.flag', 'Pool.tracer']);
});

test('a transform that adds nothing changes nothing', () => {
  const idle = { owner: 'idle', weave: () => [] };
  expect(compile('family', { transforms: [idle] })).toEqual(compile('family'));
});

test('a mistake in an aspect is named', () => {
  const build =
    (...transforms: Transform[]) =>
    () =>
      compile('methods', { transforms });
  expect(build(tracing({ fields: ['balanse'] }))).toThrow('did you mean "balance"');
  expect(build(tracing({ advice: { beforeRead: 'raed' } }))).toThrow('did you mean "read"');
  expect(build(tracing(), { ...tracing(), owner: 'other' })).toThrow(
    '"other" and "trace" both watch a field of Account',
  );
});
