import type { OptionValue } from '../../compiler/index.js';
import type { Integer, ScenarioDefinition, Size } from '../scenario/definition.js';
import type { Scenario } from '../scenario/scenario.js';
import type { KernelPool, Region, SystemSymbol } from './map.js';
import type { Plugin, PluginSettings } from './plugin.js';

/** Where plugins and files are looked for. */
export interface Environment {
  /** Relative paths start here, and so does the search for plugins. The process's working directory by default. */
  readonly cwd?: string;
  /** Further folders whose `node_modules` are searched, such as the runner's own. */
  readonly searchFrom?: readonly string[];
  /** Plugins given as objects. They are found by name, before any installed one. */
  readonly plugins?: readonly Plugin[];
}

/** What the command line can change about a target. Numbers may be given as people write them. */
export interface Overrides extends Environment {
  /** Replaces the scenario's plugins: short names, package names or paths. `['none']` or `[]` is the bare kernel. */
  readonly with?: readonly string[];
  /** Plugin options, as `['csr.htm=true']` or `{ 'csr.htm': true }`. */
  readonly set?: readonly string[] | Readonly<Record<string, OptionValue>>;
  readonly harts?: Integer;
  readonly ram?: Size;
  readonly seed?: Integer;
  readonly limitCycles?: Integer;
  readonly roundCycles?: Integer;
  readonly checkFences?: boolean;
  /** For a raw binary. */
  readonly loadAddress?: Integer;
  /** The folder of compiled programs, or `false` for none. */
  readonly cache?: string | false;
}

/** A firmware file, a scenario file, a shipped scenario `package/name`, or a scenario as an object. */
export type Target = string | ScenarioDefinition;

/** A plugin as an image was built with it. */
export interface PluginUse {
  readonly name: string;
  /** Absent for a plugin that is no package. */
  readonly packageName?: string;
  readonly version: string;
  /** Its number in trace records and the boot manifest, from 1, in order of name. */
  readonly id: number;
  /** Required by the scenario but left out by `with`: it has no detect, preserve or reintegrate hooks. */
  readonly servicesOnly: boolean;
  readonly options: Readonly<Record<string, OptionValue>>;
  readonly settings: PluginSettings;
}

/** Where the monitor, the kernels and the domains lie. */
export interface Layout {
  readonly regions: readonly Region[];
  readonly symbols: readonly SystemSymbol[];
  readonly pools?: readonly KernelPool[];
}

/**
 * All that a run needs but the plugins' host halves. It is JSON apart from its byte arrays, so it can be posted to a
 * worker as it is; `packImage` makes one array of it for a database or a queue.
 */
export interface SystemImage {
  /** SHA-256, in hex, of everything but `name`, `origins` and `warnings`. */
  readonly hash: string;
  /** The target as the user named it. */
  readonly name: string;
  readonly platformVersion: string;
  readonly scenario: Scenario;
  /** By id. */
  readonly plugins: readonly PluginUse[];
  /** The ELF file that was built, or the user's firmware file as it was. */
  readonly program: Uint8Array;
  /** `input` for the UART, and `disk:<name>` for each disk that has content. */
  readonly files: Readonly<Record<string, Uint8Array>>;
  /** Absent for firmware. */
  readonly layout?: Layout;
  /** Where each plugin was found on the machine that built the image. */
  readonly origins: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

export interface OpenOptions extends Environment {
  /** For an image from elsewhere: finds plugins among the installed packages only, and ignores its `origins`. */
  readonly installedOnly?: boolean;
  /** Accepts other versions of the platform and the plugins, to read or replay what an earlier release stored. */
  readonly anyVersion?: boolean;
}
