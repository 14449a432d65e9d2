export interface Segment {
  /** Where it is loaded. */
  readonly physicalAddress: number;
  /** Where it runs; symbols and breakpoints use this one. */
  readonly virtualAddress: number;
  readonly data: Uint8Array;
  /** At least `data.length`; the rest is zeros. */
  readonly memorySize: number;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface Section {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** Empty for a section that takes no room in the file, such as `.bss`. */
  readonly data: Uint8Array;
  readonly allocated: boolean;
  readonly writable: boolean;
  readonly executable: boolean;
  /** The data starts with an ELF compression header. */
  readonly compressed: boolean;
}

export interface FirmwareSymbol {
  readonly name: string;
  readonly address: number;
  /** 0 where the file gives none. */
  readonly size: number;
  readonly kind: 'function' | 'object' | 'label';
}

export interface SymbolTable {
  /** In order of address. */
  readonly all: readonly FirmwareSymbol[];
  /** Of several with one name, the global one, or else the first in the file. */
  find(name: string): FirmwareSymbol | undefined;
  /** As `find`, but throws an `InputError` with the nearest name. */
  require(name: string): FirmwareSymbol;
  /** The symbol that covers the address, or else a label without a size that comes just before it. */
  at(address: number): FirmwareSymbol | undefined;
  /** `insert+36`, `main`, or `0x80001234` where no symbol fits. */
  describe(address: number): string;
}

export type FirmwareFormat = 'elf' | 'hex' | 'binary';

export interface Firmware {
  readonly format: FirmwareFormat;
  /** The physical address at which every hart starts. */
  readonly entry: number;
  readonly segments: readonly Segment[];
  /** Empty unless the file is an ELF with section headers. */
  readonly sections: readonly Section[];
  readonly symbols: SymbolTable;
}

export interface LoadOptions {
  /** The file's name, for messages and to tell the format where the content does not. */
  readonly name?: string;
  /** By default: ELF and Intel HEX by content; raw if the name ends in `.bin` or there is a `loadAddress`. */
  readonly format?: FirmwareFormat;
  /** For a raw binary; default 0x8000_0000. */
  readonly loadAddress?: number;
  /** Replaces the file's entry point. */
  readonly entry?: number;
}
