// A scenario as it is written, in a file or as an object. The manual's page on scenarios explains each key.

import type { OptionValue } from '../../compiler/index.js';

/** A number, or text such as `1_000_000` or `0X1F`. */
export type Integer = number | string;
/** Bytes, or text such as `64M` or `64MiB`. */
export type Size = number | string;
/** An address, `symbol` or `symbol+8`. */
export type Place = number | string;
/** Each plugin's own section, by the plugin's name. */
export type Settings = Readonly<Record<string, unknown>>;

export interface MemoryDefinition {
  /** Every read of a `constant` range gives `value`, and writes are ignored. */
  readonly type: 'ram' | 'rom' | 'constant';
  readonly address: Integer;
  readonly size: Size;
  readonly value?: Integer;
}

export interface MachineDefinition {
  readonly harts?: Integer;
  readonly ram?: Size;
  readonly clockHz?: Integer;
  readonly roundCycles?: Integer;
  readonly seed?: Integer;
  readonly checkFences?: boolean;
  readonly memory?: readonly MemoryDefinition[];
  /** What the UART receives. */
  readonly input?: { readonly file?: string; readonly text?: string };
}

export interface BlockDefinition {
  readonly name: string;
  readonly type: 'block';
  readonly slot?: Integer;
  readonly file?: string;
  readonly size?: Size;
  /** Whose output each part of the disk is. */
  readonly parts?: readonly { readonly domain: string; readonly offset: Size; readonly size: Size }[];
}

export interface NetworkDefinition {
  readonly name: string;
  readonly type: 'network';
  readonly slot?: Integer;
  /** `echo`, `script`, or `plugin/name`. */
  readonly peer: string;
  readonly options?: Settings;
  /** The domain whose output the peer judges. */
  readonly domain?: string;
}

export interface FirmwareDefinition {
  readonly file: string;
  readonly format?: 'elf' | 'hex' | 'raw';
  readonly loadAddress?: Integer;
  readonly entry?: Place;
  /** For firmware that never exits. The first that is met ends the run. */
  readonly end?: { readonly symbol?: Place; readonly text?: string; readonly cycles?: Integer };
  readonly result?: {
    readonly console?: boolean;
    readonly exitCode?: boolean;
    readonly memory?: readonly { readonly address: Place; readonly size?: Size }[];
  };
  /** Where the firmware goes when it has detected an error. */
  readonly detected?: Place | readonly Place[];
}

export interface InstanceDefinition {
  readonly name: string;
  readonly harts?: Integer;
  readonly kernelPool?: Size;
  readonly domainPool?: Size;
  readonly awaited?: boolean;
  readonly settings?: Settings;
}

export interface DomainDefinition {
  readonly name: string;
  /** `package/name`, or the path of a kernel TypeScript module or an ELF file. */
  readonly program: string;
  readonly instance?: string;
  /** Up to four. A domain's name stands for its id. */
  readonly args?: readonly Integer[];
  /** What `option('domain.<key>')` gives in the program. */
  readonly constants?: Readonly<Record<string, OptionValue>>;
  readonly priority?: Integer;
  readonly harts?: readonly Integer[];
  readonly pages?: Integer;
  readonly stack?: Size;
  readonly slot?: Integer;
  readonly start?: boolean;
  readonly awaited?: boolean;
  readonly privileged?: boolean;
  readonly devices?: readonly (string | { readonly address: Integer; readonly irq?: Integer })[];
  readonly application?: string;
  readonly output?: string;
  readonly judge?: string | { readonly name: string; readonly options?: Settings };
  readonly settings?: Settings;
}

export interface ScenarioDefinition {
  readonly $schema?: string;
  readonly version?: number;
  readonly description?: string;
  readonly machine?: MachineDefinition;
  readonly devices?: readonly (BlockDefinition | NetworkDefinition)[];
  readonly limitCycles?: Integer;
  readonly firmware?: FirmwareDefinition;
  readonly instances?: readonly InstanceDefinition[];
  readonly domains?: readonly DomainDefinition[];
  readonly plugins?: readonly string[];
  readonly requires?: readonly string[];
  readonly options?: Readonly<Record<string, Readonly<Record<string, OptionValue>>>>;
  readonly settings?: Settings;
  readonly mayLose?: number | readonly string[];
}
