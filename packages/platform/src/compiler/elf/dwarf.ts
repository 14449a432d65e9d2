// DWARF 4: for each program a line table, and a compilation unit that names its functions. gdb needs both.
import type { LineRow } from '../program.js';
import { ByteWriter } from '../../support/byte-writer.js';
import type { ElfImage, ElfSymbol } from './image.js';

const VERSION = 4;
const ADDRESS_BYTES = 4;
const LINE_BASE = -5;
const LINE_RANGE = 14;
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const OPCODE_BASE = OPERAND_COUNTS.length + 1;
const INSTRUCTION_BYTES = 2;
const Line = { extended: 0, copy: 1, advanceAddress: 2, advanceLine: 3, setFile: 4 };
const Extended = { endSequence: 1, setAddress: 2 };
const Tag = { compileUnit: 0x11, subprogram: 0x2e };
const Attribute = { name: 0x03, lineTable: 0x10, lowAddress: 0x11, highAddress: 0x12, producer: 0x25, external: 0x3f };
const Form = { address: 0x01, data4: 0x06, string: 0x08, sectionOffset: 0x17, flagPresent: 0x19 };
const Abbreviation = { unit: 1, subprogram: 2 };

function withLength(body: ByteWriter): Uint8Array {
  return new ByteWriter().u32(body.length).bytes(body.finish()).finish();
}

function lineProgram(rows: readonly LineRow[], endAddress: number): Uint8Array {
  const files = [...new Set(rows.map((row) => row.file))];
  const header = new ByteWriter().u8(INSTRUCTION_BYTES, 1, 1, LINE_BASE, LINE_RANGE, OPCODE_BASE, ...OPERAND_COUNTS, 0);
  for (const file of files) header.text(file).u8(0, 0, 0);
  const out = new ByteWriter().u16(VERSION).bytes(withLength(header.u8(0)));

  let last: LineRow = { ...rows[0], line: 1 };
  out.u8(Line.extended, 1 + ADDRESS_BYTES, Extended.setAddress).u32(last.address);
  for (const row of rows) {
    if (row.file !== last.file) out.u8(Line.setFile).unsignedLeb(files.indexOf(row.file) + 1);
    const steps = (row.address - last.address) / INSTRUCTION_BYTES;
    const lines = row.line - last.line;
    const special = lines - LINE_BASE + LINE_RANGE * steps + OPCODE_BASE;
    if (lines >= LINE_BASE && lines < LINE_BASE + LINE_RANGE && special <= 0xff) out.u8(special);
    else out.u8(Line.advanceAddress).unsignedLeb(steps).u8(Line.advanceLine).signedLeb(lines).u8(Line.copy);
    last = row;
  }
  out.u8(Line.advanceAddress).unsignedLeb((endAddress - last.address) / INSTRUCTION_BYTES);
  return withLength(out.u8(Line.extended, 1, Extended.endSequence));
}

function abbreviations(): Uint8Array {
  const range = [Attribute.name, Form.string, Attribute.lowAddress, Form.address, Attribute.highAddress, Form.data4];
  return new ByteWriter()
    .u8(Abbreviation.unit, Tag.compileUnit, 1, ...range)
    .u8(Attribute.producer, Form.string, Attribute.lineTable, Form.sectionOffset, 0, 0)
    .u8(Abbreviation.subprogram, Tag.subprogram, 0, ...range, Attribute.external, Form.flagPresent, 0, 0, 0)
    .finish();
}

function unit(first: LineRow, endAddress: number, lineOffset: number, symbols: readonly ElfSymbol[]): Uint8Array {
  const out = new ByteWriter().u16(VERSION).u32(0).u8(ADDRESS_BYTES, Abbreviation.unit).text(first.file);
  out
    .u32(first.address, endAddress - first.address)
    .text('Faultline kernel TypeScript')
    .u32(lineOffset);
  for (const { kind, name, address, size } of symbols) {
    if (kind !== 'function' || address < first.address || address >= endAddress) continue;
    out.u8(Abbreviation.subprogram).text(name).u32(address, size);
  }
  return withLength(out.u8(0));
}

/** The debugging sections by name; none for an image without lines. */
export function debugSections(image: ElfImage): [string, Uint8Array][] {
  const lines = new ByteWriter();
  const units = new ByteWriter();
  for (const { rows, endAddress } of image.lineTables ?? []) {
    if (rows.length === 0) continue;
    units.bytes(unit(rows[0], endAddress, lines.length, image.symbols ?? []));
    lines.bytes(lineProgram(rows, endAddress));
  }
  if (lines.length === 0) return [];
  return [
    ['.debug_abbrev', abbreviations()],
    ['.debug_info', units.finish()],
    ['.debug_line', lines.finish()],
  ];
}
