import { type Code, I32, Op } from '../jit/wasm.js';

/** Pushes an operand. It has no effect besides, so it may be called twice. */
export type Operand = () => void;

/** A function of two words, for the interpreter and for the translator, side by side so that they stay alike. */
export interface Operation {
  evaluate(a: number, b: number): number;
  emit(code: Code, a: Operand, b: Operand): void;
}

function native(opcode: number, evaluate: Operation['evaluate']): Operation {
  return {
    evaluate,
    emit(code, a, b) {
      a();
      b();
      code.op(opcode);
    },
  };
}

function highUnsigned(a: number, b: number): number {
  const low = (a & 0xffff) * (b >>> 0);
  const high = (a >>> 16) * (b >>> 0);
  return ((high + Math.floor(low / 0x1_0000)) / 0x1_0000) | 0;
}

function highProduct(extendA: number, extendB: number, evaluate: Operation['evaluate']): Operation {
  return {
    evaluate,
    emit(code, a, b) {
      a();
      code.op(extendA);
      b();
      code.op(extendB).op(Op.mul64).constant(32, Op.const64).op(Op.shrU64).op(Op.wrap);
    },
  };
}

/** WebAssembly traps where RISC-V defines a result: on division by zero, and on the one quotient that overflows. */
function division(opcode: number, evaluate: Operation['evaluate']): Operation {
  return {
    evaluate,
    emit(code, a, b) {
      b();
      if (opcode === Op.divS) code.with(Op.add, 1).with(Op.gtU, 1);
      code.begin(Op.if, undefined, I32);
      a();
      b();
      code.op(opcode).op(Op.else);
      if (opcode === Op.divS) {
        code.constant(0);
        a();
        code.op(Op.sub).constant(-1);
        b();
        code.op(Op.select);
      } else if (opcode === Op.divU) code.constant(-1);
      else a();
      code.end();
    },
  };
}

function choice(comparison: Operation): Operation {
  return {
    evaluate: (a, b) => (comparison.evaluate(a, b) ? a : b),
    emit(code, a, b) {
      a();
      b();
      comparison.emit(code, a, b);
      code.op(Op.select);
    },
  };
}

const less = native(Op.ltS, (a, b) => (a < b ? 1 : 0));
const lessUnsigned = native(Op.ltU, (a, b) => (a >>> 0 < b >>> 0 ? 1 : 0));
const atLeast = native(Op.geS, (a, b) => (a >= b ? 1 : 0));
const atLeastUnsigned = native(Op.geU, (a, b) => (a >>> 0 >= b >>> 0 ? 1 : 0));
const second: Operation = { evaluate: (_a, b) => b, emit: (_code, _a, b) => b() };

export const OPERATIONS = {
  add: native(Op.add, (a, b) => (a + b) | 0),
  sub: native(Op.sub, (a, b) => (a - b) | 0),
  and: native(Op.and, (a, b) => a & b),
  or: native(Op.or, (a, b) => a | b),
  xor: native(Op.xor, (a, b) => a ^ b),
  sll: native(Op.shl, (a, b) => a << b),
  srl: native(Op.shrU, (a, b) => (a >>> b) | 0),
  sra: native(Op.shrS, (a, b) => a >> b),
  equal: native(Op.eq, (a, b) => (a === b ? 1 : 0)),
  unequal: native(Op.ne, (a, b) => (a === b ? 0 : 1)),
  less,
  lessUnsigned,
  atLeast,
  atLeastUnsigned,
  mul: native(Op.mul, (a, b) => Math.imul(a, b)),
  mulh: highProduct(Op.extendS, Op.extendS, (a, b) => (highUnsigned(a, b) - (a < 0 ? b : 0) - (b < 0 ? a : 0)) | 0),
  mulhsu: highProduct(Op.extendS, Op.extendU, (a, b) => (highUnsigned(a, b) - (a < 0 ? b : 0)) | 0),
  mulhu: highProduct(Op.extendU, Op.extendU, highUnsigned),
  div: division(Op.divS, (a, b) => (b === 0 ? -1 : (a / b) | 0)),
  divu: division(Op.divU, (a, b) => (b === 0 ? -1 : ((a >>> 0) / (b >>> 0)) | 0)),
  rem: division(Op.remS, (a, b) => (b === 0 ? a : (a % b) | 0)),
  remu: division(Op.remU, (a, b) => (b === 0 ? a : ((a >>> 0) % (b >>> 0)) | 0)),
  min: choice(less),
  max: choice(atLeast),
  minu: choice(lessUnsigned),
  maxu: choice(atLeastUnsigned),
  second,
  clear: {
    evaluate: (a, b) => a & ~b,
    emit(code, a, b) {
      a();
      b();
      code.with(Op.xor, -1).op(Op.and);
    },
  },
} satisfies Record<string, Operation>;
