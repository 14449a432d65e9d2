import type { LineRow, Program } from '../program.js';

export interface ElfSegment {
  /** The section's name in the file, such as `.text`. Names may repeat. */
  readonly name: string;
  readonly physicalAddress: number;
  readonly virtualAddress: number;
  readonly bytes: Uint8Array;
  /** Zeros follow `bytes` up to this size. */
  readonly memorySize?: number;
  readonly flags: 'r' | 'rw' | 'rx' | 'rwx';
}

export interface ElfSymbol {
  readonly name: string;
  /** A virtual address. */
  readonly address: number;
  readonly size: number;
  readonly kind: 'function' | 'object';
}

export interface ElfImage {
  readonly entryAddress: number;
  readonly segments: readonly ElfSegment[];
  readonly symbols?: readonly ElfSymbol[];
  /** One table for each program, by rising virtual address, with the address at which its text ends. */
  readonly lineTables?: readonly { readonly rows: readonly LineRow[]; readonly endAddress: number }[];
}

const SECTION_FLAGS = { text: 'rx', rodata: 'r', data: 'rw', bss: 'rw', persistent: 'rw' } as const;

/** One program as an image, with its text loaded at `physicalAddress`. Images merge by joining their lists. */
export function elfImageOf(program: Program, physicalAddress = program.sections.text.address): Required<ElfImage> {
  const { text } = program.sections;
  const segments = Object.entries(SECTION_FLAGS).map(([name, flags]): ElfSegment => {
    const { address, bytes, size } = program.sections[name as keyof typeof SECTION_FLAGS];
    return {
      name: `.${name}`,
      physicalAddress: physicalAddress + address - text.address,
      virtualAddress: address,
      bytes,
      memorySize: size,
      flags,
    };
  });
  return {
    entryAddress: physicalAddress + program.entryAddress - text.address,
    segments: segments.filter((segment) => segment.memorySize !== 0),
    symbols: program.symbols,
    lineTables: [{ rows: program.lines, endAddress: text.address + text.size }],
  };
}
