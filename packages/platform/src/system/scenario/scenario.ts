// A resolved scenario: every default filled in, every number parsed, and no path of the machine that built it.

import type { OptionValue } from '../../compiler/index.js';
import type { Settings } from './definition.js';

export interface MemoryRange {
  readonly type: 'ram' | 'rom' | 'constant';
  readonly address: number;
  readonly size: number;
  readonly value: number;
}

export interface MachineSettings {
  readonly harts: number;
  readonly ramBytes: number;
  readonly clockHz: number;
  /** Absent for the machine's default. */
  readonly roundCycles?: number;
  readonly seed: number;
  /** Reports the use of a mapping that changed without `sfence.vma`. */
  readonly checkFences: boolean;
  readonly memory: readonly MemoryRange[];
}

export interface BlockDevice {
  readonly name: string;
  readonly type: 'block';
  /** The virtio-mmio slot. */
  readonly slot: number;
  readonly sizeBytes: number;
  readonly parts: readonly { readonly domain: string; readonly offset: number; readonly size: number }[];
}

export interface NetworkDevice {
  readonly name: string;
  readonly type: 'network';
  readonly slot: number;
  readonly peer: string;
  readonly options: Settings;
  readonly domain?: string;
}

/** Places are addresses or symbols, as `Symbols.resolve` takes them. */
export interface FirmwareSettings {
  readonly format: 'elf' | 'hex' | 'raw';
  readonly loadAddress?: number;
  readonly entry?: string;
  readonly end: { readonly symbol?: string; readonly text?: string; readonly cycles?: number };
  readonly result: {
    readonly console: boolean;
    readonly exitCode: boolean;
    readonly memory: readonly { readonly address: string; readonly size?: number }[];
  };
  readonly detected: readonly string[];
}

export interface Instance {
  readonly name: string;
  readonly index: number;
  /** It has `harts` consecutive harts from this one. */
  readonly firstHart: number;
  readonly harts: number;
  readonly kernelPoolBytes: number;
  readonly domainPoolBytes: number;
  readonly awaited: boolean;
  readonly settings: Settings;
}

export interface Domain {
  /** Unique in the scenario. */
  readonly name: string;
  readonly instance: string;
  /** Its place among the domains of its instance. */
  readonly id: number;
  readonly program: string;
  /** Always four. */
  readonly args: readonly number[];
  readonly constants: Readonly<Record<string, OptionValue>>;
  readonly priority: number;
  /** The harts that may run it, counted from its instance's first. */
  readonly harts: readonly number[];
  readonly pages: number;
  readonly stackBytes: number;
  /** Which 4 MiB of virtual memory it lies in, where the scenario says so. */
  readonly slot?: number;
  readonly start: boolean;
  readonly awaited: boolean;
  readonly privileged: boolean;
  readonly probe: boolean;
  readonly devices: readonly { readonly address: number; readonly irq: number }[];
  /** Domains of one application count as one loss. */
  readonly application: string;
  /** Domains that share an output, such as a service and its replica, are judged as one. */
  readonly output: string;
  readonly judge: { readonly name: string; readonly options: Settings };
  readonly settings: Settings;
}

export interface Scenario {
  readonly version: number;
  readonly description: string;
  readonly machine: MachineSettings;
  readonly devices: readonly (BlockDevice | NetworkDevice)[];
  /** A run that has not ended by then is a hang. */
  readonly limitCycles?: number;
  /** Either this is present, or there are instances and domains. */
  readonly firmware?: FirmwareSettings;
  readonly instances: readonly Instance[];
  /** By instance and id, with the probes and what plugins added. */
  readonly domains: readonly Domain[];
  readonly settings: Settings;
  /** How many applications a run may lose and still have survived, or the applications and instances that it may. */
  readonly mayLose: number | readonly string[];
}
