// Source lines from `.debug_line`, DWARF versions 2 to 5. They only label results, so a damaged unit is left out.

import { inflateSync } from 'node:zlib';
import type { Section } from '../../machine/index.js';
import { firstIndex } from '../search.js';
import { Cursor } from './cursor.js';
import { readLineHeader, type LineHeader } from './line-header.js';

const Opcode = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const Extended = { endSequence: 1, setAddress: 2 };
const LAST_OPCODE = 255;
const DWARF64_MARK = 0xffff_ffff;
const COMPRESSION_HEADER_BYTES = 12;
const MAX_INFLATED_BYTES = 256 << 20;

interface LineRange {
  readonly start: number;
  readonly end: number;
  readonly file: string;
  readonly line: number;
}

function runLineProgram(program: Cursor, header: LineHeader, ranges: LineRange[]): void {
  const { instructionBytes, lineBase, lineRange, operandCounts, files } = header;
  const firstSpecial = operandCounts.length;
  let [address, file, line] = [0, 1, 1];
  let open: Omit<LineRange, 'end'> | undefined;
  const addRow = (): void => {
    if (open && open.start < address && open.line > 0) ranges.push({ ...open, end: address });
    open = { start: address, file: files[file] ?? '?', line };
  };
  const stepOf = (special: number): number => Math.floor((special - firstSpecial) / lineRange) * instructionBytes;

  while (!program.done) {
    const opcode = program.byte();
    if (opcode >= firstSpecial) {
      address += stepOf(opcode);
      line += lineBase + ((opcode - firstSpecial) % lineRange);
      addRow();
    } else if (opcode === Opcode.extended) {
      const length = program.leb();
      const operands = program.take(length);
      const extended = operands.byte();
      if (extended === Extended.setAddress) address = operands.unsigned(length - 1);
      else if (extended === Extended.endSequence) {
        addRow();
        [address, file, line, open] = [0, 1, 1, undefined];
      }
    } else if (opcode === Opcode.copy) addRow();
    else if (opcode === Opcode.advancePc) address += program.leb() * instructionBytes;
    else if (opcode === Opcode.advanceLine) line += program.leb(true);
    else if (opcode === Opcode.setFile) file = program.leb();
    else if (opcode === Opcode.constAddPc) address += stepOf(LAST_OPCODE);
    else if (opcode === Opcode.fixedAdvancePc) address += program.unsigned(2);
    else for (let operand = 0; operand < operandCounts[opcode]; operand++) program.leb();
  }
}

function contentOf(sections: readonly Section[], name: string): Uint8Array {
  const section = sections.find((candidate) => candidate.name === name);
  if (!section?.compressed) return section?.data ?? new Uint8Array();
  try {
    return inflateSync(section.data.subarray(COMPRESSION_HEADER_BYTES), { maxOutputLength: MAX_INFLATED_BYTES });
  } catch {
    // Damaged, or compressed with something other than zlib.
    return new Uint8Array();
  }
}

function unlessDamaged(read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}

export class LineTable {
  private readonly ranges: LineRange[] = [];

  constructor(sections: readonly Section[]) {
    const strings = { strings: contentOf(sections, '.debug_str'), lineStrings: contentOf(sections, '.debug_line_str') };
    const units = new Cursor(contentOf(sections, '.debug_line'));
    unlessDamaged(() => {
      while (!units.done) {
        const length = units.unsigned(4);
        const offsetBytes = length === DWARF64_MARK ? 8 : 4;
        const unit = units.take(length === DWARF64_MARK ? units.unsigned(8) : length);
        if (!unit.done)
          unlessDamaged(() => runLineProgram(unit, readLineHeader(unit, offsetBytes, strings), this.ranges));
      }
    });
    this.ranges.sort((a, b) => a.start - b.start);
  }

  /** `file:line` of the instruction at a run address. */
  at(address: number): string | undefined {
    const range = this.ranges[firstIndex(this.ranges.length, (index) => this.ranges[index].start > address) - 1];
    return range && address < range.end ? `${range.file}:${range.line}` : undefined;
  }
}
