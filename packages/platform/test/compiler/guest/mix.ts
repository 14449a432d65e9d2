// The firmware mix.c, statement for statement: bit work, a matrix product, pointer chasing, recursion and bytecode.
import { program, put } from './board';

const DIM = 24;
const NODES = 1024;
const BYTES = 2048;
const STEPS = 4096;

class Link {
  next: Link | null = null;
  key: u32 = 0;
}

class Row {
  readonly cells = array<i32>(DIM);
}

const bytes = array<u8>(BYTES);
const left = objects(DIM, () => new Row());
const right = objects(DIM, () => new Row());
const product = objects(DIM, () => new Row());
const nodes = objects(NODES, () => new Link());
let state: u32 = 88172645;

function nextRandom(): u32 {
  let x = state;
  x ^= x << 13;
  x ^= x >> 17;
  x ^= x << 5;
  return (state = x);
}

/** @noinline */
function crc(c: u32): u32 {
  for (let i = 0; i < BYTES; i++) {
    c ^= bytes[i];
    for (let bit = 0; bit < 8; bit++) c = (c >> 1) ^ (0x82f63b78 & -(c & 1));
  }
  return c;
}

/** @noinline */
function multiply(h: u32): u32 {
  left[h % DIM].cells[(h >> 8) % DIM] = h & 255;
  for (let i = 0; i < DIM; i++) {
    for (let j = 0; j < DIM; j++) {
      let sum = 0;
      for (let k = 0; k < DIM; k++) sum += left[i].cells[k] * right[k].cells[j];
      h += product[i].cells[j] = sum;
    }
  }
  return h;
}

/** @noinline */
function chase(h: u32): u32 {
  let n = nodes[h % NODES];
  for (let i = 0; i < STEPS; i++, n = n.next as Link) h = n.key & 1 ? h + n.key : h ^ (n.key += 3);
  return h;
}

/** @noinline */
function fibonacci(n: u32): u32 {
  return n < 2 ? n : fibonacci(n - 1) + (fibonacci(n - 2) ^ 1);
}

/** @noinline */
function interpret(a: u32): u32 {
  let b: u32 = 1;
  for (let pc = 0; pc < STEPS; pc++) {
    switch (bytes[pc % BYTES] & 7) {
      case 0:
        a += b;
        break;
      case 1:
        a ^= b << 3;
        break;
      case 2:
        b = a >> 5;
        break;
      case 3:
        a *= 33;
        break;
      case 4:
        b += pc;
        break;
      case 5:
        a /= b | 1;
        a += b;
        break;
      case 6:
        a = ~a;
        break;
      default:
        b ^= a;
    }
  }
  return a + b;
}

program.register(() => {
  for (let i = 0; i < BYTES; i++) bytes[i] = nextRandom();
  for (let i = 0; i < DIM; i++) {
    for (let j = 0; j < DIM; j++) left[i].cells[j] = right[j].cells[i] = nextRandom() & 1023;
  }
  for (let i = 0; i < NODES; i++) {
    nodes[i].next = nodes[(i * 389 + 1) % NODES];
    nodes[i].key = nextRandom();
  }
  let h: u32 = 1;
  for (let round: u32 = 0; round < option<u32>('rounds'); round++)
    h = interpret(chase(multiply(crc(h))) + fibonacci(16));
  put(h);
});
