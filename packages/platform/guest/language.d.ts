// The types and intrinsics of kernel TypeScript. The manual's page on the language has the rules.

// Integers. All arithmetic wraps. Calling a type's name converts to it.

type i8 = number;
type u8 = number;
type i16 = number;
type u16 = number;
type i32 = number;
type u32 = number;
type i64 = bigint;
type u64 = bigint;

declare function i8(value: number | bigint | boolean): i8;
declare function u8(value: number | bigint | boolean): u8;
declare function i16(value: number | bigint | boolean): i16;
declare function u16(value: number | bigint | boolean): u16;
declare function i32(value: number | bigint | boolean): i32;
declare function u32(value: number | bigint | boolean): u32;
declare function i64(value: number | bigint | boolean): i64;
declare function u64(value: number | bigint | boolean): u64;

// Storage. There is no collector: `new`, `array` and `objects` stand only where they have a place to live. That is a
// module-level `const` or `static readonly` field (static data), a `readonly` field (embedded), `place` or `onStack`.

/** The address of consecutive integers or references. Indexing is not checked. */
interface Pointer<T> {
  [index: number]: T;
}

/** Consecutive integers or references. `length` is a constant, known wherever the declaration is. */
interface FixedArray<T> extends Pointer<T> {
  readonly length: u32;
  [Symbol.iterator](): Iterator<T>;
}

/** The address of consecutive objects. Indexing gives a reference to one of them and reads nothing. */
interface ObjectPointer<T extends object> {
  readonly [index: number]: T;
}

interface ObjectArray<T extends object> extends ObjectPointer<T> {
  readonly length: u32;
  [Symbol.iterator](): Iterator<T>;
}

/** `length` elements, all 0, `false` or `null`. */
declare function array<T>(length: u32): FixedArray<T>;
/** Read-only constants: integers, strings or functions. */
declare function table<T>(values: readonly T[]): FixedArray<T>;
/** `length` objects side by side. `make` is an arrow function whose body is one `new` expression. */
declare function objects<T extends object>(length: u32, make: (index: u32) => T): ObjectArray<T>;
/** Runs the `new` expression at `address`. Fields with no initialiser keep what the memory held. */
declare function place<T extends object>(address: u32, construction: T): T;
/** Gives a `new`, `array` or `objects` expression room in the current stack frame, until the function returns. */
declare function onStack<T extends object>(construction: T): T;

/** The address of an object, array, string or function (0 for `null`). */
declare function addressOf(reference: object | string | null): u32;
/** The address of a field, an array element or a module-level variable. */
declare function locationOf(slot: unknown): u32;
/** An address as a reference of any type: a class, `Pointer`, `ObjectPointer`, `string` or function. */
declare function fromAddress<T>(address: u32): T;
declare function sizeOf<T>(_witness?: T): u32;
declare function offsetOf<T extends object>(field: keyof T | (string & {})): u32;

// Single accesses by address, for device registers and raw memory. A string is its bytes in UTF-8 followed by a 0.

declare function load8(address: u32): u32;
declare function load16(address: u32): u32;
declare function load32(address: u32): u32;
declare function store8(address: u32, value: u32): void;
declare function store16(address: u32, value: u32): void;
declare function store32(address: u32, value: u32): void;

// Atomics on one word, sequentially consistent. Each returns what the word held before.

declare function atomicSwap(address: u32, value: u32): u32;
declare function atomicAdd(address: u32, value: u32): u32;
declare function atomicAnd(address: u32, value: u32): u32;
declare function atomicOr(address: u32, value: u32): u32;
declare function atomicXor(address: u32, value: u32): u32;
declare function compareAndSwap(address: u32, expected: u32, desired: u32): u32;

// Single instructions. A CSR number is a constant.

declare function csrRead(csr: u32): u32;
declare function csrWrite(csr: u32, value: u32): void;
declare function csrSwap(csr: u32, value: u32): u32;
declare function csrSet(csr: u32, bits: u32): void;
declare function csrClear(csr: u32, bits: u32): void;
/** `fence iorw, iorw`. */
declare function fence(): void;
declare function fenceInstructions(): void;
/** `sfence.vma` for one virtual address, or for all. */
declare function fenceMappings(address?: u32): void;
declare function waitForInterrupt(): void;
/** `ecall` with `a7`, `a6` and up to six arguments from `a0` on. Returns `a0`; only `a0` and `a1` may change. */
declare function environmentCall(a7: u32, a6: u32, ...args: u32[]): i32;
/** As `environmentCall`, with `a1` as the high half of the result. */
declare function environmentCallWide(a7: u32, a6: u32, ...args: u32[]): u64;
/** One record on the trace channel: the HINT `slt zero, header, detail`. */
declare function trace(header: u32, detail: u32): void;
/** Register `tp`, which compiled code never uses for itself. Nor does it use `gp`. */
declare function threadPointer(): u32;
declare function setThreadPointer(value: u32): void;
declare function stackPointer(): u32;

/**
 * Assembly, as the whole body of a function, which gets no prologue, is never inlined and is 4-byte aligned.
 * A substitution is a constant, or stands for the address of a function or of static data.
 * A function that declares a result writes `return asm` before the template.
 */
declare function asm(code: TemplateStringsArray, ...values: unknown[]): never;

// The build.

/** A constant that the build supplies, such as `option<u32>('csr.periodMicroseconds')`: integer, boolean or string. */
declare function option<T extends number | boolean | string>(name: string): T;
/** An address that the linker supplies: `textStart`, `textEnd`, and likewise `rodata`, `data`, `bss`, `persistent`. */
declare function linkerSymbol(name: string): u32;
/** Runs the constructors and other non-constant initialisers of the static data that a reboot resets, in module order. */
declare function initializeStatics(): void;
/** The same for static data marked `@persistent`. */
declare function initializePersistentStatics(): void;

/** The number that a type parameter stands for, as in `class Ring<N> { readonly cells = array<u8>(constantOf<N>()) }`. */
declare function constantOf<N>(_witness?: N): u32;
/**
 * Runs `round` for each index below the constant `count`. The arrow function is written in place, so it may use local
 * variables. It is unrolled, with `index` a constant; above `mostUnrolled` it is a loop of eight rounds a turn.
 */
declare function repeat(count: u32, round: (index: u32) => void, mostUnrolled?: u32): void;

// Members that transforms have added. An object counts as being of its declared class.

/** The member of this name, or the constant `null`. */
declare function memberOf<Member extends object>(object: object, name: string): Member | null;
/** Calls `method` on each member that has one, in the object and in all that is embedded in it. */
declare function callMembers(object: object, method: string): void;
/** The same for all static data. */
declare function callStaticMembers(method: string): void;

// Hooks. A call to a hook becomes direct calls to the functions registered on it.

type HookFamily = 'detect' | 'preserve' | 'reintegrate' | 'service';

/**
 * Any number of handlers, called by rising `order` (default 0), then by plugin name. Where they return a boolean, the
 * first `true` ends the call and is its result. With no handler a call is `false` or nothing, and its arguments are
 * not evaluated.
 */
type Hook<Family extends HookFamily, Handler extends (...args: never[]) => unknown> = Handler & {
  readonly family: Family;
  /** A constant: whether the image has any handler. */
  readonly used: boolean;
  /** A statement at module level, perhaps under an `if` on constants. */
  register(handler: Handler, order?: i32): void;
};

/** One decision, made by `base` unless one plugin claims it. */
type Policy<Handler extends (...args: never[]) => unknown> = Handler & {
  readonly used: boolean;
  readonly base: Handler;
  register(handler: Handler): void;
};

declare function detectHook<Handler extends (...args: never[]) => unknown>(): Hook<'detect', Handler>;
declare function preserveHook<Handler extends (...args: never[]) => unknown>(): Hook<'preserve', Handler>;
declare function reintegrateHook<Handler extends (...args: never[]) => unknown>(): Hook<'reintegrate', Handler>;
declare function serviceHook<Handler extends (...args: never[]) => unknown>(): Hook<'service', Handler>;
declare function policyHook<Handler extends (...args: never[]) => unknown>(base: Handler): Policy<Handler>;
