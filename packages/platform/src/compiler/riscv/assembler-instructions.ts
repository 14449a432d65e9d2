// One statement of assembly as instructions.
import { suggestion } from '../source/diagnostic.js';
import { AssemblyError, isRegister, parseConstant, parseCsr, parseExpression } from './assembler-operands.js';
import { parseMemory, parseOrdering, parseRegister, type SymbolLookup } from './assembler-operands.js';
import { ENCODINGS, type Format } from './encode.js';
import { instruction, type Instruction, label, loadImmediate, withTarget } from './instruction.js';

const COUNTERS = ['cycle', 'time', 'instret', 'cycleh', 'timeh', 'instreth'];
/** Pseudo-instructions by name and number of operands. */
const ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'nop 0': 'addi zero, zero, 0',
    'mv 2': 'addi $0, $1, 0',
    'not 2': 'xori $0, $1, -1',
    'neg 2': 'sub $0, zero, $1',
    'seqz 2': 'sltiu $0, $1, 1',
    'snez 2': 'sltu $0, zero, $1',
    'sltz 2': 'slt $0, $1, zero',
    'sgtz 2': 'slt $0, zero, $1',
    'sgt 3': 'slt $0, $2, $1',
    'sgtu 3': 'sltu $0, $2, $1',
    'beqz 2': 'beq $0, zero, $1',
    'bnez 2': 'bne $0, zero, $1',
    'blez 2': 'bge zero, $0, $1',
    'bgez 2': 'bge $0, zero, $1',
    'bltz 2': 'blt $0, zero, $1',
    'bgtz 2': 'blt zero, $0, $1',
    'bgt 3': 'blt $1, $0, $2',
    'ble 3': 'bge $1, $0, $2',
    'bgtu 3': 'bltu $1, $0, $2',
    'bleu 3': 'bgeu $1, $0, $2',
    'j 1': 'jal zero, $0',
    'jal 1': 'jal ra, $0',
    'call 1': 'jal ra, $0',
    'tail 1': 'jal zero, $0',
    'jr 1': 'jalr zero, $0',
    'jalr 1': 'jalr ra, $0',
    'jalr 3': 'jalr $0, $2($1)',
    'ret 0': 'jalr zero, ra',
    'lla 2': 'la $0, $1',
    'fence 0': 'fence iorw, iorw',
    'sfence.vma 0': 'sfence.vma zero, zero',
    'sfence.vma 1': 'sfence.vma $0, zero',
    'csrr 2': 'csrrs $0, $1, zero',
    ...Object.fromEntries(
      ['w', 's', 'c', 'wi', 'si', 'ci'].map((kind) => [`csr${kind} 2`, `csrr${kind} zero, $0, $1`]),
    ),
    ...Object.fromEntries(COUNTERS.map((counter) => [`rd${counter} 1`, `csrrs $0, ${counter}, zero`])),
  }),
);
const OPERAND_COUNTS: Readonly<Record<Format, number>> = {
  ...{ register: 3, immediate: 3, shift: 3, branch: 3, csr: 3, csrImmediate: 3, atomic: 3 },
  ...{ load: 2, store: 2, upper: 2, jump: 2, fence: 2, bare: 0 },
};
const TWO_OPERANDS = /^(li|la|sfence\.vma|lr\..*)$/;

export function splitStatement(text: string): [string, string[]] {
  const [, name, rest] = /^(\S*)\s*(.*)$/.exec(text) ?? [];
  return [name, rest === '' ? [] : rest.split(',').map((operand) => operand.trim())];
}

function loadValue(op: string, rd: number, text: string, lookup: SymbolLookup): Instruction[] {
  const { symbol, value } = parseExpression(text, lookup);
  if (!symbol) return loadImmediate(rd, parseConstant(text, lookup, -(2 ** 32), 2 ** 32 - 1) | 0);
  const halves = [instruction(op === 'la' ? 'auipc' : 'lui', rd, 0, 0, value), instruction('addi', rd, rd, 0, value)];
  if (op === 'li') return halves.map((half) => withTarget(half, symbol));
  const anchor = { name: '' };
  return [label(anchor), ...halves.map((half) => ({ ...half, target: symbol, anchor }))];
}

function parseReal(op: string, format: Format, [a, b, c]: string[], lookup: SymbolLookup): Instruction {
  const r = parseRegister;
  const small = (text: string): number => parseConstant(text, lookup, -2048, 2047);
  const jumpTo = (base: Instruction, text: string): Instruction => {
    const { symbol, value } = parseExpression(text, lookup);
    if (!symbol) throw new AssemblyError('a jump needs a label or a function; for a fixed address use "li" and "jr"');
    return { ...base, target: symbol, imm: value };
  };
  switch (format) {
    case 'register':
      if (op === 'sfence.vma') return instruction(op, 0, r(a), r(b));
      return instruction(op, r(a), r(b), r(c));
    case 'immediate':
      return instruction(op, r(a), r(b), 0, small(c));
    case 'shift':
      return instruction(op, r(a), r(b), 0, parseConstant(c, lookup, 0, 31));
    case 'load':
    case 'store': {
      const { base, offset } = parseMemory(op === 'jalr' && isRegister(b) ? `(${b})` : b);
      return format === 'load'
        ? instruction(op, r(a), base, 0, small(offset))
        : instruction(op, 0, base, r(a), small(offset));
    }
    case 'branch':
      return jumpTo(instruction(op, 0, r(a), r(b)), c);
    case 'jump':
      return jumpTo(instruction(op, r(a)), b);
    case 'upper':
      return instruction(op, r(a), 0, 0, parseConstant(b, lookup, 0, 0xfffff));
    case 'csr':
      if (/^[\d(]/.test(c)) return parseReal(`${op}i`, 'csrImmediate', [a, b, c], lookup);
      return instruction(op, r(a), r(c), 0, parseCsr(b, lookup));
    case 'csrImmediate':
      return instruction(op, r(a), 0, 0, parseCsr(b, lookup) | (parseConstant(c, lookup, 0, 31) << 12));
    case 'atomic': {
      const { base, offset } = parseMemory(c ?? b);
      return instruction(op, r(a), base, c === undefined ? 0 : r(b), parseConstant(offset, lookup, 0, 0));
    }
    case 'fence':
      return instruction(op, 0, 0, 0, (parseOrdering(a) << 4) | parseOrdering(b));
    case 'bare':
      return instruction(op);
  }
}

export function parseInstruction(op: string, operands: string[], lookup: SymbolLookup): Instruction[] {
  const alias = ALIASES.get(`${op} ${operands.length}`);
  if (alias)
    return parseInstruction(...splitStatement(alias.replace(/\$(\d)/g, (_, i) => operands[Number(i)])), lookup);
  const format = ENCODINGS.get(op)?.format;
  const aliased = [...ALIASES.keys()].map((key) => key.split(' '));
  const count = TWO_OPERANDS.test(op)
    ? 2
    : format
      ? OPERAND_COUNTS[format]
      : aliased.find(([name]) => name === op)?.[1];
  if (count === undefined) {
    const known = [...ENCODINGS.keys(), ...aliased.map(([name]) => name), 'li', 'la'];
    throw new AssemblyError(`unknown instruction "${op}"${suggestion(op, known)}`);
  }
  if (count !== operands.length) throw new AssemblyError(`"${op}" takes ${count} operands, not ${operands.length}`);
  return format
    ? [parseReal(op, format, operands, lookup)]
    : loadValue(op, parseRegister(operands[0]), operands[1], lookup);
}
