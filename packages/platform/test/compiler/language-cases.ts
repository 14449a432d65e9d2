/** Small programs, each with the words that it must put out. */
export const LANGUAGE_CASES: Record<string, [source: string, expected: number[]]> = {
  'untyped constants': [
    `const TOP = 1 << 31, MASK = ~0xfff, HALF = 7 / 2;
     function main(): void {
       const x = hidden<u32>(0x8000_1234);
       put(x & MASK); put(u32(x >= TOP)); put(HALF); put(TOP >> 4); put(-16 >> 2); put(-1 >>> 28); put(2 ** 10);
       put(u32(x === -0x7fffedcc)); put(~0x8000_0000); put(1 << hidden<u32>(33));
     }`,
    [-0x7ffff000, 1, 3, 0x0800_0000, -4, 15, 1024, 1, 0x7fffffff, 2],
  ],
  'narrow integers': [
    `class Packed { a: u8 = 250; b: i16 = -2; c = true; d: u32 = 1; e: u8 = 0; f: u64 = 0n; }
     const packed = new Packed();
     function main(): void {
       let sum = packed.a; sum += 10; put(sum); put((packed.a += 10)); put(packed.b >> 1); put(i8(hidden(0x80)));
       put(offsetOf<Packed>('b')); put(offsetOf<Packed>('d')); put(offsetOf<Packed>('f')); put(sizeOf<Packed>());
     }`,
    [260, 4, -1, -128, 2, 8, 16, 24],
  ],
  enums: [
    `const enum State { Idle, Busy = 5, Done, Both = Busy | 2 }
     const enum Status { Ok, Bad = -1 }
     function main(): void {
       let state = State.Done;
       put(state); put(State.Both); put(u32(state < hidden<u32>(7))); put(u32(state > hidden<i32>(-1)));
       put(u32(hidden<Status>(Status.Bad) < Status.Ok)); state = hidden(0) as State; put(state);
     }`,
    [6, 7, 1, 1, 1, 0],
  ],
  'construction order': [
    `let count = 0;
     class Part { readonly order = ++count; constructor(readonly whole: Whole) {} }
     class Root { first = ++count; constructor(protected readonly scale: u32 = 3) { put(this.kind()); } kind(): u32 { return 1; } }
     class Middle extends Root {}
     class Whole extends Middle {
       readonly part = new Part(this); readonly cells = array<u16>(40); #last = ++count * this.scale;
       override kind(): u32 { return 2 + super.kind(); }
       get last(): u32 { return this.#last; }
       set last(value: u32) { this.#last = value + 1; }
     }
     const room = array<u32>(64);
     function main(): void {
       for (let i = 0; i < room.length; i++) room[i] = ~0;
       const whole = place(addressOf(room), new Whole());
       put(whole.first); put(whole.part.order); put(u32(whole.part.whole === whole)); put(whole.cells[39]);
       whole.last += 10; put(whole.last); put(room[sizeOf<Whole>() / 4]); put(offsetOf<Whole>('part.order'));
     }`,
    [3, 1, 2, 1, 0, 20, -1, 12],
  ],
  'virtual calls': [
    `abstract class Shape { abstract area(): u32; abstract get sides(): u32; twice(): u32 { return 2 * this.area(); } }
     class Square extends Shape { constructor(private side: u32) { super(); } area(): u32 { return this.side * this.side; } get sides(): u32 { return 4; } }
     class Cube extends Square { override area(): u32 { return 6 * super.area(); } }
     class Plain { x: u32 = 0; get(): u32 { return this.x; } }
     class Extended extends Plain { y: u32 = 0; }
     const square = new Square(3), cube = new Cube(2), shapes = table<Shape>([square, cube]);
     function main(): void {
       for (const shape of shapes) put(shape.twice() + shape.sides);
       put(hidden<Square>(cube).area()); put(sizeOf<Square>()); put(sizeOf<Extended>());
     }`,
    [22, 52, 24, 8, 8],
  ],
  'private names of two classes': [
    `class A { #x: u32 = 1; a(): u32 { return this.#x + this.#f(); } #f(): u32 { return 10; } }
     class B extends A { #x: u32 = 2; b(other: B): u32 { return other.#x + this.#f(); } #f(): u32 { return 20; } }
     function main(): void { const b = hidden(onStack(new B())); put(b.a()); put(b.b(b)); }`,
    [11, 22],
  ],
  generics: [
    `class Box<T> { constructor(public value: T) {} map<U>(f: (value: T) => U): U { return f(this.value); } }
     class Linked { next: Linked | null = null; }
     class Item extends Linked { constructor(readonly id: u32) { super(); } }
     class Stack<T extends Linked> {
       private top: T | null = null;
       push(item: T): void { item.next = this.top; this.top = item; }
       pop(): T | null { const item = this.top; if (item) this.top = item.next as T | null; return item; }
     }
     function larger<T extends number | bigint>(a: T, b: T): T { return a > b ? a : b; }
     const stack: Stack<Item> = new Stack(), items = objects(3, (index) => new Item(index + 7));
     function main(): void {
       for (const item of items) stack.push(item);
       for (let item = stack.pop(); item; item = stack.pop()) put(item.id);
       put(larger(hidden<i32>(-1), 1)); put(larger(hidden<u32>(-1), 1)); put(u32(larger(1n << 40n, 5n) >> 32n));
       put(sizeOf<Box<u8>>()); put(sizeOf<Box<u64>>()); put(onStack(new Box(u8(200))).map((value) => value + 100));
     }`,
    [9, 8, 7, 1, -1, 256, 1, 8, 300],
  ],
  'static members': [
    `class Counter {
       static readonly STEP = 4; static readonly first: Counter = new Counter(); private static total: u32 = 10;
       readonly id: u32 = Counter.next();
       static next(): u32 { return (Counter.total += Counter.STEP); }
       static get seen(): u32 { return Counter.total; }
     }
     const unused = new Counter();
     let late = Counter.next();
     /** @persistent */ let kept: u32 = 9;
     function main(): void {
       put(Counter.first.id); put(late++); put(Counter.seen); put(kept);
       put(u32(locationOf(kept) === linkerSymbol('persistentStart')));
     }`,
    [14, 18, 18, 9, 1],
  ],
  'optional chains': [
    `class Link { flag = false; constructor(public next: Link | null, public id: u32) {} show(): void { put(this.id); } }
     const tail = new Link(null, 0), head = new Link(tail, 5);
     function main(): void {
       const none = hidden<Link | null>(null), some = hidden<Link | null>(head);
       put(none?.id ?? 9); put(some?.next?.id ?? 9); put((some?.next?.next ?? head).id); none?.show(); some?.show();
       put(u32(none?.id === 0)); put(u32(none?.flag !== false)); put(u32(!none?.next)); put(hidden(0) || 4);
       let found = none; found ??= head; put(found.id); put(addressOf(none && head));
     }`,
    [9, 0, 5, 5, 0, 1, 1, 4, 5, 0],
  ],
  'function references': [
    `type Step = (value: u32) => u32;
     function double(value: u32): u32 { return value * 2; }
     function add(a: u32, b = 10, c: u32 = a + b): u32 { return a + b + c; }
     const square = (value: u32): u32 => value * value;
     const steps = table<Step>([double, square, (value) => value + 1]);
     let chosen: Step | null = null;
     function main(): void {
       const BIAS = 100;
       for (let i = 0; i < steps.length; i++) put(steps[i](5));
       put(chosen?.(1) ?? 7); chosen = (value) => value + BIAS; put(chosen(1)); put(add(1)); put(add(1, 2));
     }`,
    [10, 25, 6, 7, 101, 22, 6],
  ],
  strings: [
    `const NAME = 'fault' + \`line \${2 + 1}\`;
     function main(): void {
       put(NAME.length); put(hidden('näh').length); put(hidden(NAME).charCodeAt(10)); put(NAME.charCodeAt(11));
       switch (hidden<string>('b')) { case 'a': put(1); break; case 'b': put(2); }
     }`,
    [11, 4, 0x33, 0, 2],
  ],
  'far branches and large frames': [
    `function main(): void {
       const big = onStack(array<u32>(3000)), small = onStack(array<u8>(3));
       for (let i = 0; i < 2; i++) { ${'big[2999] += hidden(1); '.repeat(400)} }
       small[2] = 7; put(big[2999]); put(hidden(big)[0]); put(hidden(small)[2]); put(stackPointer() % 16);
     }`,
    [800, 0, 7, 0],
  ],
  repeat: [
    `function weigh<Count>(): u32 {
       let sum: u32 = 0;
       repeat(constantOf<Count>(), (index) => { if (index !== 1) sum = sum * 2 + index; }, 4);
       return sum;
     }
     type Few = 4;
     function main(): void { put(weigh<0>()); put(weigh<Few>()); put(weigh<19>()); }`,
    [0, 7, 393196],
  ],
  'cases with effects': [
    `let last: u32 = 0;
     function main(): void { switch (hidden<u32>(2)) { case (last = 1): case (last = 2): put(last); break; case (last = 3): } put(last); }`,
    [2, 2],
  ],
  'swapping in a loop': [
    `function main(): void {
       let a = hidden(1), b = hidden(2), previous = 0;
       block: { for (let i = hidden(0); ; i++) { if (i === 3) break block; previous = i; const t = a; a = b; b = t; } }
       put(a); put(b); put(previous);
     }`,
    [2, 1, 2],
  ],
  intrinsics: [
    `let cell: u32 = 5;
     /** @align 256 */ const aligned = array<u8>(4);
     function main(): void {
       const at = locationOf(cell);
       put(atomicAdd(at, 2)); put(atomicSwap(at, 12)); put(atomicAnd(at, 6)); put(atomicOr(at, 1));
       put(compareAndSwap(at, 4, 9)); put(compareAndSwap(at, 5, 9)); put(cell); fence(); fenceInstructions(); fenceMappings(0);
       csrWrite(0x340, 3); csrSet(0x340, 0x100); csrClear(0x340, 1); put(csrSwap(0x340, 0)); put(csrRead(0x340));
       setThreadPointer(77); put(threadPointer()); store16(addressOf(aligned), 0x1ff80); put(load8(addressOf(aligned) + 1));
       put(fromAddress<Pointer<i16>>(addressOf(aligned))[0]); put(addressOf(aligned) % 256);
     }`,
    [5, 7, 12, 4, 5, 5, 9, 0x102, 0, 77, 255, -128, 0],
  ],
  assembly: [
    `class Pair { a: u32 = 3; b: u32 = 4; }
     const pair = new Pair();
     let step: u32 = 10;
     function triple(value: u32): u32 { return value * 3; }
     function sum(_count: u32): u32 {
       return asm\`
         la t0, \${pair}; lw a1, \${offsetOf<Pair>('a') + 4}(t0)  # 4
         la t0, \${step}
         lw t1, (t0)
       1: beqz a0, done
         add a1, a1, t1
         addi a0, a0, \${-1}
         j 1b
       done: mv a0, a1 /* and on */
         tail \${triple}\`;
     }
     function answer(): void { asm\`li a0, 11; li a1, 22; csrr t6, mepc; addi t6, t6, 4; csrw mepc, t6; mret\`; }
     function main(): void {
       put(sum(2)); csrWrite(0x305, addressOf(answer));
       const wide = environmentCallWide(1, 2, 3); put(u32(wide)); put(u32(wide >> 32n));
     }`,
    [72, 11, 22],
  ],
  'a false constant condition': [
    `const DEBUG = sizeOf<u32>() === 8 && option<boolean>('missing');
     function main(): void { if (DEBUG) put(option<u32>('missing')); put(!DEBUG ? 1 : option<u32>('missing')); }`,
    [1],
  ],
  'cyclic imports': [
    `import * as other from './other-half';
     export let shared: u32 = 1;
     export function isEven(n: u32): boolean { shared++; return n === 0 || other.isOdd(n - 1); }
     function main(): void { put(u32(other.even(6))); put(other.peek()); put(other.Kind.B); }`,
    [1, 5, 1],
  ],
};

export const OTHER_MODULES = {
  'other half': `import { isEven, shared } from './cyclic-imports';
    export { isEven as even } from './cyclic-imports';
    export const enum Kind { A, B }
    export function isOdd(n: u32): boolean { return n !== 0 && isEven(n - 1); }
    export function peek(): u32 { return shared; }`,
};
