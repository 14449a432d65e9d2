// What a test program needs to run bare: a stack, a way to put out words, and an exit.

const UART = 0x1000_0000;
const FINISHER = 0x10_0000;
const PASS = 0x5555;
const FAIL = 0x1_3333;
const MTVEC = 0x305;
const STACK_BYTES = 0x1_0000;

/** @align 16 */
const stack = array<u8>(STACK_BYTES);

export const program = serviceHook<() => void>();

export function start(): void {
  asm`
    la sp, ${stack} + ${STACK_BYTES}
    tail ${boot}
  `;
}

function trapped(): void {
  asm`
    li t0, ${FINISHER}
    li t1, ${FAIL}
    sw t1, 0(t0)
  1: j 1b
  `;
}

function boot(): never {
  csrWrite(MTVEC, addressOf(trapped));
  initializePersistentStatics();
  initializeStatics();
  program();
  for (;;) store32(FINISHER, PASS);
}

/**
 * Prints a line of eight hexadecimal digits.
 * @noinline
 */
export function put(value: u32): void {
  for (let shift = 28; shift >= 0; shift -= 4) store8(UART, '0123456789abcdef'.charCodeAt((value >> shift) & 15));
  store8(UART, '\n'.charCodeAt(0));
}

/**
 * Keeps a value from being folded.
 * @noinline
 */
export function hidden<T>(value: T): T {
  return value;
}
