import { InputError } from '../../support/input-error.js';
import type { Firmware, FirmwareSymbol, Section, Segment } from '../api/firmware.js';
import { hex } from '../board.js';
import { targetProblem, WORKING_FLAGS } from './elf-target.js';
import { createSymbolTable } from './symbols.js';

const HEADER_BYTES = 52;
const enum Header {
  Entry = 24,
  Programs = 28,
  Sections = 32,
  ProgramBytes = 42,
  SectionBytes = 46,
  SectionNames = 50,
}
const PROGRAM_HEADER_BYTES = 32;
const SECTION_HEADER_BYTES = 40;
const SYMBOL_BYTES = 16;
const enum SegmentType {
  Load = 1,
  Interpreter = 3,
}
const enum SegmentFlag {
  Execute = 1,
  Write = 2,
}
const enum SectionType {
  Null = 0,
  Symbols = 2,
  NoBits = 8,
}
const enum SectionFlag {
  Write = 1,
  Allocate = 2,
  Execute = 4,
  ThreadLocal = 0x400,
  Compressed = 0x800,
}
const SYMBOL_KINDS = ['label', 'object', 'function'] as const;
const MAX_NAME_BYTES = 4096;
const MAX_SEGMENTS = 1024;
const MAX_SECTIONS_TIMES_SEGMENTS = 1 << 22;

export function isElf(bytes: Buffer): boolean {
  return bytes.length >= 4 && bytes.toString('latin1', 0, 4) === '\x7fELF';
}

function stringAt(table: Uint8Array | undefined, offset: number): string {
  const rest = table?.subarray(offset, offset + MAX_NAME_BYTES) ?? new Uint8Array(0);
  const end = rest.indexOf(0);
  return Buffer.from(rest.buffer, rest.byteOffset, end < 0 ? rest.length : end).toString();
}

/** Leaves out the assembler's own labels and the marks between code and data. */
function readSymbols(table: Uint8Array, names: Uint8Array | undefined): FirmwareSymbol[] {
  const view = Buffer.from(table.buffer, table.byteOffset, table.length);
  const global: FirmwareSymbol[] = [];
  const local: FirmwareSymbol[] = [];
  for (let at = 0; at + SYMBOL_BYTES <= view.length; at += SYMBOL_BYTES) {
    const kind: FirmwareSymbol['kind'] | undefined = SYMBOL_KINDS[view[at + 12] & 0xf];
    if (!kind || view.readUInt16LE(at + 14) === 0) continue;
    const name = stringAt(names, view.readUInt32LE(at));
    if (name === '' || /^(\.L|\$[xd](rv|\.|$))/.test(name)) continue;
    (view[at + 12] >> 4 === 0 ? local : global).push({
      name,
      address: view.readUInt32LE(at + 4),
      size: view.readUInt32LE(at + 8),
      kind,
    });
  }
  return global.concat(local);
}

class ElfReader {
  constructor(
    private readonly bytes: Buffer,
    private readonly name: string,
  ) {}

  read(): Firmware {
    const problem = targetProblem(this.slice(0, HEADER_BYTES, 'the header'));
    if (problem) throw this.error(problem);
    const segments = this.table(
      Header.Programs,
      Header.ProgramBytes,
      PROGRAM_HEADER_BYTES,
      'the program headers',
    ).flatMap((row) => this.segment(row));
    if (segments.length === 0) throw this.error('is an ELF with nothing to load');
    const rows = this.table(Header.Sections, Header.SectionBytes, SECTION_HEADER_BYTES, 'the section headers');
    if (segments.length > MAX_SEGMENTS || segments.length * rows.length > MAX_SECTIONS_TIMES_SEGMENTS) {
      throw this.error(`has ${segments.length} segments and ${rows.length} sections, which is too many`);
    }
    const contents = rows.map(([, type, , , offset, size]) =>
      type === SectionType.NoBits || type === SectionType.Null
        ? new Uint8Array(0)
        : this.slice(offset, size, 'a section'),
    );
    const names = contents[this.bytes.readUInt16LE(Header.SectionNames)];
    const sections = rows.flatMap((row, index) =>
      row[1] === SectionType.Null ? [] : [sectionOf(row, contents[index], names)],
    );
    const table = rows.findIndex(([, type]) => type === SectionType.Symbols);
    const symbols = createSymbolTable(table < 0 ? [] : readSymbols(contents[table], contents[rows[table][6]]));
    return {
      format: 'elf',
      entry: physicalEntry(this.bytes.readUInt32LE(Header.Entry), segments),
      segments,
      sections,
      symbols,
    };
  }

  private segment([type, offset, virtualAddress, physicalAddress, fileSize, memorySize, flags]: number[]): Segment[] {
    if (type === SegmentType.Interpreter) {
      throw this.error(
        `is dynamically linked and needs an operating system; build it with -static -nostartfiles ${WORKING_FLAGS}`,
      );
    }
    if (type !== SegmentType.Load || memorySize === 0) return [];
    if (fileSize > memorySize || physicalAddress + fileSize > 2 ** 32 || virtualAddress + memorySize > 2 ** 32) {
      throw this.error(`is damaged: the segment at ${hex(physicalAddress)} has an impossible size`);
    }
    const data = this.slice(offset, fileSize, `the segment at ${hex(physicalAddress)}`);
    return [
      {
        physicalAddress,
        virtualAddress,
        data,
        memorySize,
        writable: !!(flags & SegmentFlag.Write),
        executable: !!(flags & SegmentFlag.Execute),
      },
    ];
  }

  /** The header gives each table's offset and, elsewhere, the size and the number of its rows. */
  private table(offsetAt: number, rowBytesAt: number, leastRowBytes: number, what: string): number[][] {
    const offset = this.bytes.readUInt32LE(offsetAt);
    const rowBytes = this.bytes.readUInt16LE(rowBytesAt);
    const count = offset === 0 ? 0 : this.bytes.readUInt16LE(rowBytesAt + 2);
    if (count > 0 && rowBytes < leastRowBytes) throw this.error(`is damaged: ${what} are too short`);
    const table = this.slice(offset, rowBytes * count, what);
    return Array.from({ length: count }, (_, row) =>
      Array.from({ length: leastRowBytes / 4 }, (__, word) => table.readUInt32LE(row * rowBytes + word * 4)),
    );
  }

  private slice(offset: number, length: number, what: string): Buffer {
    if (length === 0 || offset + length <= this.bytes.length) return this.bytes.subarray(offset, offset + length);
    throw this.error(
      `is a truncated ELF: it has ${this.bytes.length} bytes, and ${what} would end at byte ${offset + length}; ` +
        `copy it again, or rebuild it with ${WORKING_FLAGS}`,
    );
  }

  private error(problem: string): InputError {
    return new InputError(`${this.name} ${problem}`);
  }
}

function sectionOf(
  [name, type, flags, address, , size]: number[],
  data: Uint8Array,
  names: Uint8Array | undefined,
): Section {
  // `.tbss` has an address but takes no room there.
  const phantom = type === SectionType.NoBits && flags & SectionFlag.ThreadLocal;
  return {
    name: stringAt(names, name),
    address,
    size,
    data,
    allocated: !!(flags & SectionFlag.Allocate) && !phantom,
    writable: !!(flags & SectionFlag.Write),
    executable: !!(flags & SectionFlag.Execute),
    compressed: !!(flags & SectionFlag.Compressed),
  };
}

/** At reset nothing is mapped or copied yet, so an entry point given as a run address means where that code is loaded. */
function physicalEntry(entry: number, segments: readonly Segment[]): number {
  const within = (start: number, { data }: Segment): boolean => entry >= start && entry < start + data.length;
  if (segments.some((segment) => within(segment.physicalAddress, segment))) return entry;
  const segment = segments.find((each) => within(each.virtualAddress, each));
  return segment ? entry - segment.virtualAddress + segment.physicalAddress : entry;
}

export function loadElf(bytes: Buffer, name: string): Firmware {
  if (!isElf(bytes)) throw new InputError(`${name} is not an ELF file`);
  return new ElfReader(bytes, name).read();
}
