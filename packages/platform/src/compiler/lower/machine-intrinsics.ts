// The functions of `language.d.ts` that stand for instructions.
import type { Node } from '../ir/ir.js';
import { I32, U32, U64 } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';
import { aroundCall } from '../weave/sessions.js';
import { isAtomic, lowerAtomic } from './atomics.js';
import { constantInteger } from './evaluate.js';
import { lowerAs } from './expression.js';
import type { Lowering } from './lowering.js';
import { refuse } from './refusals.js';
import { NOTHING, type Value, word } from './value.js';

const LOADS: Readonly<Record<string, string>> = { load8: 'lbu', load16: 'lhu', load32: 'lw' };
const STORES: Readonly<Record<string, string>> = { store8: 'sb', store16: 'sh', store32: 'sw' };
const CSR_ACCESSES: Readonly<Record<string, string>> = {
  csrRead: 'csrrs',
  csrWrite: 'csrrw',
  csrSwap: 'csrrw',
  csrSet: 'csrrs',
  csrClear: 'csrrc',
};
const REGISTER_READS: Readonly<Record<string, string>> = {
  threadPointer: 'readTp',
  stackPointer: 'readSp',
};
const WITHOUT_RESULT: Readonly<Record<string, string>> = {
  fence: 'fence',
  fenceInstructions: 'fence.i',
  fenceMappings: 'sfence.vma',
  trace: 'slt',
  setThreadPointer: 'writeTp',
};
const FENCE_EVERYTHING = 0xff;
const CSR_COUNT = 4096n;
const MOST_ECALL_WORDS = 8;

export function lowerMachineIntrinsic(cx: Lowering, name: string, node: TS.CallExpression): Value {
  const { ir } = cx;
  const operands = (from = 0): Node[] =>
    node.arguments.slice(from).map((argument) => lowerAs(cx, argument, U32).words[0]);
  if (name in LOADS) return word(U32, ir.load(LOADS[name], operands()[0]));
  if (name in REGISTER_READS) return word(U32, ir.machine(REGISTER_READS[name]));
  if (isAtomic(name)) return lowerAtomic(cx, name, node);
  if (name === 'waitForInterrupt')
    return aroundCall(cx, 'unknown', true, node, () => {
      ir.machine('wfi');
      return NOTHING;
    });
  if (name in CSR_ACCESSES) {
    const csr = constantInteger(cx, node.arguments[0], 'the number of a CSR');
    if (csr < 0n || csr >= CSR_COUNT) fail(node.arguments[0], 'the number of a CSR is from 0 to 0xfff');
    return word(U32, ir.machine(CSR_ACCESSES[name], operands(1), Number(csr)));
  }
  if (name.startsWith('environmentCall')) {
    if (node.arguments.length > MOST_ECALL_WORDS)
      fail(node, 'an environment call takes at most six arguments after a7 and a6');
    const words = operands();
    return aroundCall(cx, 'unknown', true, node, () => {
      const call = ir.machine('ecall', words);
      return name === 'environmentCall' ? word(I32, call) : { type: U64, words: [call, ir.emit('high', [call])] };
    });
  }
  if (name in STORES) {
    const [address, value] = operands();
    ir.store(STORES[name], address, value);
  } else ir.machine(WITHOUT_RESULT[name] ?? refuse(node), operands(), name === 'fence' ? FENCE_EVERYTHING : 0);
  return NOTHING;
}
