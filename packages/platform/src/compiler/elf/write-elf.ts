// An ELF32 executable: the header, program headers, the contents of the sections, and last the section headers.
import { ByteWriter } from '../../support/byte-writer.js';
import { alignUp } from '../../support/numbers.js';
import { debugSections } from './dwarf.js';
import type { ElfImage, ElfSegment } from './image.js';

const IDENTITY = [0x7f, 0x45, 0x4c, 0x46, 1, 1, 1];
const IDENTITY_BYTES = 16;
const HEADER_BYTES = 52;
const PROGRAM_HEADER_BYTES = 32;
const SECTION_HEADER_BYTES = 40;
const SYMBOL_BYTES = 16;
const EXECUTABLE = 2;
const MACHINE_RISCV = 243;
const FLAG_COMPRESSED = 1;
const LOADABLE = 1;
const ABSOLUTE_SECTION = 0xfff1;
const ALIGNMENT = 4;
const SEGMENT_FLAGS = { r: 4, rw: 6, rx: 5, rwx: 7 };
const SECTION_FLAGS = { r: 2, rw: 3, rx: 6, rwx: 7 };
const SectionType = { bits: 1, symbols: 2, strings: 3, noBits: 8 };
const GLOBAL_SYMBOL = { object: 0x11, function: 0x12 };

interface FileSection {
  readonly name: string;
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly segment?: ElfSegment;
  readonly link?: number;
}

function memorySize(segment: ElfSegment): number {
  return Math.max(segment.memorySize ?? 0, segment.bytes.length);
}

function symbolSections(image: ElfImage, firstIndex: number): FileSection[] {
  const names = new ByteWriter().u8(0);
  const table = new ByteWriter().padTo(SYMBOL_BYTES);
  for (const { name, address, size, kind } of image.symbols ?? []) {
    const index = image.segments.findIndex(
      (segment) => address >= segment.virtualAddress && address < segment.virtualAddress + memorySize(segment),
    );
    table.u32(names.length, address, size).u8(GLOBAL_SYMBOL[kind], 0);
    table.u16(index < 0 ? ABSOLUTE_SECTION : index + 1);
    names.text(name);
  }
  return [
    { name: '.symtab', type: SectionType.symbols, bytes: table.finish(), link: firstIndex + 1 },
    { name: '.strtab', type: SectionType.strings, bytes: names.finish() },
  ];
}

function sectionsOf(image: ElfImage): FileSection[] {
  const sections = image.segments.map((segment): FileSection => {
    const type = segment.bytes.length === 0 ? SectionType.noBits : SectionType.bits;
    return { name: segment.name, type, bytes: segment.bytes, segment };
  });
  for (const [name, bytes] of debugSections(image)) sections.push({ name, type: SectionType.bits, bytes });
  sections.push(...symbolSections(image, sections.length + 1));
  const names = new ByteWriter().u8(0);
  for (const { name } of sections) names.text(name);
  return [...sections, { name: '.shstrtab', type: SectionType.strings, bytes: names.text('.shstrtab').finish() }];
}

/** Writes a file that QEMU, objdump and gdb accept. Loaders place segments by their physical addresses. */
export function writeElf(image: ElfImage): Uint8Array {
  const sections = sectionsOf(image);
  const contentsOffset = HEADER_BYTES + image.segments.length * PROGRAM_HEADER_BYTES;
  const programHeaders = new ByteWriter();
  const sectionHeaders = new ByteWriter().padTo(SECTION_HEADER_BYTES);
  const contents = new ByteWriter();
  let nameOffset = 1;
  for (const { name, type, bytes, segment, link } of sections) {
    const offset = contentsOffset + contents.length;
    contents.bytes(bytes).padTo(alignUp(contents.length, ALIGNMENT));
    const size = segment && type === SectionType.noBits ? memorySize(segment) : bytes.length;
    const isTable = type === SectionType.symbols;
    sectionHeaders.u32(nameOffset, type, segment ? SECTION_FLAGS[segment.flags] : 0, segment?.virtualAddress ?? 0);
    sectionHeaders.u32(offset, size, link ?? 0, isTable ? 1 : 0, isTable ? ALIGNMENT : 1, isTable ? SYMBOL_BYTES : 0);
    nameOffset += Buffer.byteLength(name) + 1;
    if (!segment) continue;
    programHeaders.u32(LOADABLE, offset, segment.virtualAddress, segment.physicalAddress, bytes.length);
    programHeaders.u32(memorySize(segment), SEGMENT_FLAGS[segment.flags], 1);
  }
  return new ByteWriter()
    .bytes(IDENTITY)
    .padTo(IDENTITY_BYTES)
    .u16(EXECUTABLE, MACHINE_RISCV)
    .u32(1, image.entryAddress, HEADER_BYTES, contentsOffset + contents.length, FLAG_COMPRESSED)
    .u16(HEADER_BYTES, PROGRAM_HEADER_BYTES, image.segments.length)
    .u16(SECTION_HEADER_BYTES, sections.length + 1, sections.length)
    .bytes(programHeaders.finish())
    .bytes(contents.finish())
    .bytes(sectionHeaders.finish())
    .finish();
}
