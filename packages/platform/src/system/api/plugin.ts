import type { z } from 'zod';
import type { OptionValue, Transform } from '../../compiler/index.js';
import type { DeviceFactory, Machine, MachineConfig } from '../../machine/index.js';
import type { DomainDefinition, ScenarioDefinition } from '../scenario/definition.js';
import type { Domain, Instance, Scenario } from '../scenario/scenario.js';
import type { Region, Symbols } from './map.js';
import type { Judge, Observation, OutputLine, PeerFactory, SystemEvent } from './outputs.js';
import type { PaperExperiment, PluginCommand } from './studies.js';

/** An option's type is that of its default. A number is a 32-bit integer. */
export type OptionSpec = { readonly description: string } & (
  | { readonly default: boolean }
  | { readonly default: number; readonly min?: number; readonly max?: number }
  | { readonly default: string; readonly choices?: readonly string[] }
);
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type ValueOf<Spec> = Spec extends { readonly choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { readonly default: boolean }
    ? boolean
    : Spec extends { readonly default: number }
      ? number
      : string;
export type OptionValues<Specs extends OptionSpecs> = { readonly [Name in keyof Specs]: ValueOf<Specs[Name]> };

/** The plugin's checked sections of a scenario. An instance or domain without one is absent. They must be JSON. */
export interface PluginSettings<OfScenario = unknown, OfInstance = unknown, OfDomain = unknown> {
  readonly scenario?: OfScenario;
  readonly instances: Readonly<Partial<Record<string, OfInstance>>>;
  readonly domains: Readonly<Partial<Record<string, OfDomain>>>;
}

/** Gets the platform's zod, so that a plugin neither depends on it nor loads it until a section has to be checked. */
export type SettingsSchema<Section> = (zod: typeof z) => z.ZodType<Section>;

export interface PluginContext<Options = Readonly<Record<string, OptionValue>>, Sections = PluginSettings> {
  readonly id: number;
  readonly options: Options;
  readonly settings: Sections;
  readonly scenario: Scenario;
  /** Its detect, preserve and reintegrate hooks are left out of this image. */
  readonly servicesOnly: boolean;
}

/** One program of an image, and the record of the boot manifest that describes it. */
export type ProgramPlace =
  | { readonly kind: 'monitor' }
  | { readonly kind: 'kernel'; readonly instance: Instance }
  | { readonly kind: 'user'; readonly instance: Instance; readonly domain: Domain };

/** Paths from the plugin's root. */
export type Modules = string | readonly string[];

/** RAM outside every instance, page-aligned and zeroed, such as a channel between instances or room for a checkpoint. */
export interface MemoryRequest {
  /** Its region is `<plugin>:<name>`. */
  readonly name: string;
  readonly bytes: number;
  /** Lies with the monitor, where only machine mode can reach it. */
  readonly monitorOnly?: boolean;
  /** Room of which only a part may be used: it counts as the system's memory only as far as it is touched. */
  readonly pool?: boolean;
  /** Lies within this instance's RAM instead, where its kernel has it mapped. */
  readonly instance?: string;
}

/** The linked image, for words that hold addresses. */
export interface LinkedImage {
  readonly symbols: Symbols;
  readonly regions: readonly Region[];
  /** Throws for an unknown name. */
  region(name: string): Region;
  /** What the image loads into a region. Bytes beyond these start as zeros. */
  contents(region: Region): Uint8Array;
}

export interface FinishedRun {
  readonly observation: Observation;
  readonly events: readonly SystemEvent[];
  readonly outputs: Readonly<Record<string, readonly OutputLine[]>>;
  readonly symbols: Symbols;
  /** At the end of the run, where the caller still has it. */
  readonly machine?: Machine;
}

/** The host half of a plugin. The manual's page on plugins explains each member. */
export interface PluginDefinition<
  Specs extends OptionSpecs = OptionSpecs,
  OfScenario = unknown,
  OfInstance = unknown,
  OfDomain = unknown,
  Context = PluginContext<OptionValues<Specs>, PluginSettings<OfScenario, OfInstance, OfDomain>>,
> {
  /** Lower-case letters, digits and hyphens. */
  readonly name: string;
  readonly description?: string;
  /** Where its paths start. By default the package's folder, or the file's for a plugin that is one file. */
  readonly root?: string | URL;
  /** Each is `option('<plugin>.<name>')` in guest code. */
  readonly options?: Specs;
  readonly settings?: {
    readonly scenario?: SettingsSchema<OfScenario>;
    readonly instance?: SettingsSchema<OfInstance>;
    readonly domain?: SettingsSchema<OfDomain>;
  };
  /** The modules that register its hooks. */
  readonly guest?: {
    readonly monitor?: Modules | ((context: Context) => Modules);
    readonly kernel?: Modules | ((context: Context, instance: Instance) => Modules);
    readonly user?: Modules | ((context: Context, domain: Domain) => Modules);
  };
  /** Asks for a second copy of each kernel, to boot again from. */
  readonly pristine?: boolean | ((context: Context, instance: Instance) => boolean);
  /** Domains to add. `context.scenario` does not have any plugin's yet. Paths start at the plugin's root. */
  domains?(context: Context): readonly DomainDefinition[];
  /** Throws an `InputError` for a scenario that it cannot serve. */
  check?(context: Context): void;
  /** Further values of `option('<plugin>.<name>')`, for one program. */
  constants?(context: Context, place: ProgramPlace): Readonly<Record<string, OptionValue>>;
  transform?(context: Context, place: ProgramPlace): Omit<Transform, 'owner'> | undefined;
  memory?(context: Context): readonly MemoryRequest[];
  /** Words for the record's `Extensions`. It is called more than once, and must give as many words each time. */
  manifest?(context: Context, place: ProgramPlace, image: LinkedImage): readonly number[] | undefined;
  /** Machine features that stock QEMU lacks. */
  machine?(context: Context): Pick<MachineConfig, 'transactions'>;
  devices?(context: Context, regions: readonly Region[]): readonly DeviceFactory[];
  /** Names for the codes of its `Step` and `Measurement` records, by code. */
  readonly steps?: Readonly<Record<number, string>>;
  readonly measurements?: Readonly<Record<number, string>>;
  /** Figures of one run, as JSON. */
  metrics?(run: FinishedRun, context: Context): Record<string, unknown>;
  /** Scenarios name these `<plugin>/<key>`. */
  readonly judges?: Readonly<Record<string, Judge>>;
  readonly peers?: Readonly<Record<string, PeerFactory>>;
  /** Scenarios made by code, beside the files in its `scenarios` folder. Paths in them start at the plugin's root. */
  readonly scenarios?: Readonly<Record<string, ScenarioDefinition | (() => ScenarioDefinition)>>;
  readonly experiments?: readonly PaperExperiment[];
  readonly commands?: readonly PluginCommand[];
}

/** Any plugin, whatever its options and settings. */
export type Plugin = PluginDefinition<OptionSpecs, unknown, unknown, unknown, PluginContext>;

/** The type of the context that a plugin's functions get, for those that are written in other files. */
export type ContextOf<
  Specs extends OptionSpecs,
  OfScenario = unknown,
  OfInstance = unknown,
  OfDomain = unknown,
> = PluginContext<OptionValues<Specs>, PluginSettings<OfScenario, OfInstance, OfDomain>>;

export interface InstalledPlugin {
  readonly plugin: Plugin;
  readonly packageName?: string;
  readonly version: string;
  /** The folder where its paths start. */
  readonly root: string;
  /** The package's folder or the module's file; absent for a plugin that was given as an object. */
  readonly origin?: string;
}

export interface Catalogue {
  /** By name. */
  readonly plugins: readonly InstalledPlugin[];
  /** Named `package/name`. */
  readonly scenarios: readonly { readonly name: string; readonly description: string }[];
  /** Why an installed plugin or scenario is not listed. */
  readonly problems: readonly string[];
}
