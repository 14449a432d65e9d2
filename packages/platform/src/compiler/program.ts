import type { Transform } from './transform.js';

/** The owner of the entry module and of every module that it reaches. */
export const PLATFORM_OWNER = 'platform';

export type HookFamily = 'detect' | 'preserve' | 'reintegrate' | 'service';
export type OptionValue = number | boolean | string;

/** A module compiled into a program beside its entry, for the hooks that it registers. */
export interface RootModule {
  readonly file: string;
  /** The plugin's name. Modules that the entry does not reach belong to the first owner, by name, that does. */
  readonly owner: string;
  /** The families whose registrations count; all by default. Claims on policies always count. */
  readonly families?: readonly HookFamily[];
}

export interface ProgramRequest {
  /** The entry module: one of the loaded files, or one that they import. */
  readonly entry: string;
  /** The exported function that comes first in text. `start` by default. */
  readonly entryFunction?: string;
  /** Their order makes no difference. */
  readonly roots?: readonly RootModule[];
  /** What `option()` returns. */
  readonly options?: Readonly<Record<string, OptionValue>>;
  readonly transforms?: readonly Transform[];
  /** Where text starts. Code holds absolute addresses, so this is where it must run. */
  readonly baseAddress: number;
  /** `false` leaves out inlining and the passes over the IR. */
  readonly optimize?: boolean;
}

/** In address order. `data` and `persistent` start on 4 KiB boundaries. */
export const SECTION_NAMES = ['text', 'rodata', 'data', 'bss', 'persistent'] as const;
export type SectionName = (typeof SECTION_NAMES)[number];

export interface Section {
  readonly address: number;
  readonly size: number;
  /** `size` bytes, except in `bss`, where there are none. */
  readonly bytes: Uint8Array;
}

export interface ProgramSymbol {
  /** Unique in its program, as in `handleTrap`, `RunQueue.push`, `List<Thread>.first` or `Domain.constructor`. */
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly kind: 'function' | 'object';
  readonly section: SectionName;
  readonly owner: string;
  /** For a static object or array of objects, its class. */
  readonly className?: string;
}

/** The code from `address` to the next row comes from this line. */
export interface LineRow {
  readonly address: number;
  /** A package's name and the path inside it, as in `@faultline/platform/guest/kernel/trap.ts`. */
  readonly file: string;
  readonly line: number;
}

export interface HookReport {
  readonly name: string;
  readonly family: HookFamily | 'policy';
  /** In calling order. */
  readonly registrations: readonly { readonly owner: string; readonly handler: string; readonly order: number }[];
}

export interface ClassReport {
  readonly name: string;
  readonly size: number;
  readonly owner: string;
  /** Some `place()` builds one at a computed address, and not over an object that is already there. */
  readonly allocated: boolean;
  /** Inherited and added fields too, by offset. */
  readonly fields: readonly { readonly name: string; readonly offset: number; readonly size: number }[];
}

/** A linked program. It is plain data. */
export interface Program {
  readonly entryAddress: number;
  /** The first address after the last section: `linkerSymbol('end')`. */
  readonly endAddress: number;
  readonly sections: Readonly<Record<SectionName, Section>>;
  /** By address. */
  readonly symbols: readonly ProgramSymbol[];
  /** By address. */
  readonly lines: readonly LineRow[];
  readonly hooks: readonly HookReport[];
  readonly classes: readonly ClassReport[];
  readonly warnings: readonly string[];
}

/** Parsed and checked modules, from which any number of programs can be compiled. */
export interface Sources {
  /** The absolute path of every file that was read, sorted. With the requests, their contents decide the output. */
  readonly files: readonly string[];
  /** Throws an `InputError` with file, line and caret for what is outside the language. */
  compile(request: ProgramRequest): Program;
}

export interface LoadOptions {
  /** Modules that exist in memory only, by absolute path. They are not listed in `files`. */
  readonly virtualFiles?: Readonly<Record<string, string>>;
  /** The folders of packages that any module may import, although they are not installed where it lies. */
  readonly packages?: readonly string[];
}
