// Gives everything an address, in the order of the source, and fills the sections.
import { InputError } from '../../support/index.js';
import { alignUp } from '../../support/numbers.js';
import { addressOf, type LinkSymbol, WORD_BYTES } from '../ir/ir.js';
import type { Datum, Item } from '../model/datum.js';
import type { Extent } from '../model/layout.js';
import type { Routine } from '../model/routine.js';
import type { Unit } from '../model/unit.js';
import { type Program, type ProgramSymbol, SECTION_NAMES, type Section, type SectionName } from '../program.js';
import { instruction, type Instruction, label } from '../riscv/instruction.js';
import { inSourceOrder, type Reached } from './reach.js';
import { addressIn, type Addresses, Text } from './text.js';

const PAGE_BYTES = 4096;
const SECTION_ALIGNMENT = { text: 2, rodata: 16, data: PAGE_BYTES, bss: 16, persistent: PAGE_BYTES };
const ADDRESS_SPACE_BYTES = 2 ** 32;

/** Something that lies in a data section. */
interface Piece extends Extent {
  readonly symbol: LinkSymbol;
  readonly section: SectionName;
  readonly items: readonly Item[];
  readonly datum?: Datum;
}

function pieceOf(datum: Datum): Piece {
  const { readOnly, persistent, extent } = datum.description;
  const items = datum.items();
  const isZero = items.every(({ value }) => value.op === 'const' && value.value === 0);
  const section = readOnly ? 'rodata' : persistent ? 'persistent' : isZero && !datum.group ? 'bss' : 'data';
  const alignment = Math.max(extent().alignment, datum.group?.[0] === datum ? WORD_BYTES : 1);
  // Even an object without fields has an address of its own.
  return { symbol: datum, section, items, datum, size: Math.max(extent().size, 1), alignment };
}

function fill(bytes: Uint8Array, start: number, items: readonly Item[], addresses: Addresses): void {
  for (const { offset, size, value } of items) {
    const word = value.value + (value.symbol ? addressIn(addresses, value.symbol) : 0);
    for (let byte = 0; byte < size; byte++) bytes[start + offset + byte] = word >>> (8 * byte);
  }
}

/** Where names clash the platform's comes first, and the others get `$2`, `$3` and so on. */
function withUniqueNames(symbols: ProgramSymbol[]): ProgramSymbol[] {
  const counts = new Map<string, number>();
  return symbols.map((symbol) => {
    const count = (counts.get(symbol.name) ?? 0) + 1;
    counts.set(symbol.name, count);
    return count === 1 ? symbol : { ...symbol, name: `${symbol.name}$${count}` };
  });
}

export function link(unit: Unit, entry: Routine, reached: Reached): Omit<Program, 'hooks' | 'classes' | 'warnings'> {
  const { baseAddress } = unit.request;
  const addresses: Addresses = new Map();
  const functions = [...reached.functions]
    .map(([symbol, { routine, code }]) => ({ symbol, routine, code, end: { name: '' } }))
    .sort(
      (a, b) =>
        Number(b.symbol === entry) - Number(a.symbol === entry) || inSourceOrder(unit, a.routine.at, b.routine.at),
    );
  const items = functions.flatMap(({ symbol, routine, code, end }): Instruction[] => {
    code.instructions[0] ??= instruction('unimp');
    const first = code.instructions.find(({ op }) => op !== 'label');
    if (first) first.position ??= unit.sources.positionOf(routine.at);
    return [instruction('align', 0, 0, 0, code.alignment), label(symbol), ...code.instructions, label(end)];
  });
  const text = new Text(items, baseAddress, addresses);
  const symbols = functions.map(({ symbol, routine, end }): ProgramSymbol => {
    const address = addressIn(addresses, symbol);
    const size = addressIn(addresses, end) - address;
    return {
      name: symbol.name,
      address,
      size,
      kind: 'function',
      section: 'text',
      owner: unit.moduleOf(routine.at).owner,
    };
  });

  const data = [...reached.data].sort((a, b) => inSourceOrder(unit, a.declaration, b.declaration));
  const pieces = [...new Set(data.flatMap((datum) => datum.group ?? datum))].map(pieceOf);
  for (const table of functions.flatMap(({ code }) => code.tables)) {
    const entries = table.targets.map((target, index) => ({
      offset: index * WORD_BYTES,
      size: WORD_BYTES,
      value: addressOf(target),
    }));
    pieces.push({
      symbol: table,
      section: 'rodata',
      items: entries,
      size: entries.length * WORD_BYTES,
      alignment: WORD_BYTES,
    });
  }
  const define = (name: string, address: number): unknown =>
    addresses.set(unit.linkerSymbols.get(name) ?? { name }, address);
  let next = text.endAddress;
  const bounds = SECTION_NAMES.map((name) => {
    const start = name === 'text' ? baseAddress : (next = alignUp(next, SECTION_ALIGNMENT[name]));
    for (const { symbol, section, size, alignment, datum } of pieces) {
      if (section !== name) continue;
      const address = alignUp(next, alignment);
      addresses.set(symbol, address);
      next = address + size;
      if (!datum?.name) continue;
      const { className } = datum.description;
      const { owner } = unit.moduleOf(datum.declaration);
      symbols.push({
        name: datum.name,
        address,
        size,
        kind: 'object',
        section,
        owner,
        ...(className && { className }),
      });
    }
    // Start-up code clears and copies sections by the word.
    if (name !== 'text') next = alignUp(next, WORD_BYTES);
    define(`${name}Start`, start);
    define(`${name}End`, next);
    return { name, address: start, size: next - start };
  });
  define('end', next);
  if (next > ADDRESS_SPACE_BYTES)
    throw new InputError(`the program takes ${next - baseAddress} bytes, and does not fit below 4 GiB`);

  const sections = bounds.map(({ name, address, size }): [SectionName, Section] => {
    const bytes = name === 'text' ? text.encode() : new Uint8Array(name === 'bss' ? 0 : size);
    for (const { symbol, section, items } of pieces) {
      if (section === name && name !== 'bss') fill(bytes, addressIn(addresses, symbol) - address, items, addresses);
    }
    return [name, { address, size, bytes }];
  });
  return {
    entryAddress: addressIn(addresses, entry),
    endAddress: next,
    sections: Object.fromEntries(sections) as Program['sections'],
    symbols: withUniqueNames(symbols),
    lines: text.lines(),
  };
}
