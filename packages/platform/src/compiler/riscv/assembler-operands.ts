// The operands of assembly: registers, constant expressions, addresses and CSRs.
import type { LinkSymbol } from '../ir/ir.js';
import { suggestion } from '../source/diagnostic.js';
import { CSR_NUMBERS } from './csr-names.js';
import { REGISTER_NAMES } from './instruction.js';

/** A mistake in one line. The assembler's caller knows where that line is. */
export class AssemblyError extends Error {}

export interface Expression {
  readonly symbol?: LinkSymbol;
  readonly value: number;
}

export type SymbolLookup = (name: string) => Expression;

const REGISTERS = new Map([
  ...REGISTER_NAMES.flatMap((name, number): [string, number][] => [
    [name, number],
    [`x${number}`, number],
  ]),
  ['fp', REGISTER_NAMES.indexOf('s0')],
]);
/** Loosest first, as in the GNU assembler. */
const OPERATORS: readonly Record<string, (a: number, b: number) => number>[] = [
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '|': (a, b) => a | b, '&': (a, b) => a & b, '^': (a, b) => a ^ b },
  {
    '*': (a, b) => a * b,
    '/': (a, b) => Math.trunc(a / b),
    '<<': (a, b) => a * 2 ** b,
    '>>': (a, b) => Math.floor(a / 2 ** b),
  },
];

export function parseRegister(text: string): number {
  const register = REGISTERS.get(text);
  if (register === undefined) throw new AssemblyError(`"${text}" is not a register${suggestion(text, REGISTER_NAMES)}`);
  return register;
}

export function parseExpression(text: string, lookup: SymbolLookup): Expression {
  const tokens: string[] = text.match(/<<|>>|[\w.$]+|\S/g) ?? [];
  const malformed = (): AssemblyError => new AssemblyError(`"${text}" is not a constant, or an address with an offset`);
  const primary = (): Expression => {
    const token = tokens.shift() ?? '';
    if (token === '(') {
      const inner = level(0);
      if (tokens.shift() !== ')') throw malformed();
      return inner;
    }
    if (token === '-' || token === '~' || token === '+') {
      const { symbol, value } = primary();
      if (symbol) throw malformed();
      return { value: token === '+' ? value : token === '-' ? -value : -value - 1 };
    }
    if (/^0[0-7]+$/.test(token)) return { value: parseInt(token, 8) };
    if (/^(\d+|0x[\da-f_]+|0b[01_]+)$/i.test(token)) return { value: Number(token.replaceAll('_', '')) };
    if (/^[\w.$]+$/.test(token)) return lookup(token);
    throw malformed();
  };
  const level = (depth: number): Expression => {
    if (depth === OPERATORS.length) return primary();
    let left = level(depth + 1);
    while (Object.hasOwn(OPERATORS[depth], tokens[0])) {
      const operator = tokens.shift() ?? '';
      const right = level(depth + 1);
      if ((left.symbol && depth > 0) || (right.symbol && (left.symbol || operator !== '+'))) throw malformed();
      left = { symbol: left.symbol ?? right.symbol, value: OPERATORS[depth][operator](left.value, right.value) };
    }
    return left;
  };
  const result = level(0);
  if (tokens.length > 0 || !Number.isSafeInteger(result.value)) throw malformed();
  return result;
}

export function parseConstant(text: string, lookup: SymbolLookup, least: number, most: number): number {
  const { symbol, value } = parseExpression(text, lookup);
  if (symbol) throw new AssemblyError('an address cannot stand here; load it with "la"');
  if (value < least || value > most) throw new AssemblyError(`${value} is outside the range ${least} to ${most}`);
  return value;
}

/** Splits `offset(register)`. */
export function parseMemory(text: string): { offset: string; base: number } {
  const match = /^(.*)\(\s*(\w+)\s*\)$/.exec(text);
  if (!match) throw new AssemblyError(`"${text}" is not of the form offset(register)`);
  return { offset: match[1].trim() || '0', base: parseRegister(match[2]) };
}

export function parseCsr(text: string, lookup: SymbolLookup): number {
  if (!/^[a-z]\w*$/i.test(text)) return parseConstant(text, lookup, 0, 0xfff);
  const number = CSR_NUMBERS.get(text);
  if (number === undefined) throw new AssemblyError(`unknown CSR "${text}"${suggestion(text, CSR_NUMBERS.keys())}`);
  return number;
}

/** The predecessor or successor set of a fence. */
export function parseOrdering(text: string): number {
  if (!/^i?o?r?w?$/.test(text)) throw new AssemblyError(`"${text}" is not a choice of the letters "iorw"`);
  return [...text].reduce((bits, letter) => bits | (8 >> 'iorw'.indexOf(letter)), 0);
}

export function isRegister(text: string): boolean {
  return REGISTERS.has(text);
}
