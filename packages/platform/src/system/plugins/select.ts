// Which plugins an image has, and with which options. They are sorted by name, so no order of `--with` matters.

import type { OptionValue } from '../../compiler/index.js';
import { InputError, unknownName } from '../../support/index.js';
import type { Environment, Overrides } from '../api/image.js';
import type { InstalledPlugin } from '../api/plugin.js';
import { LIMITS } from '../limits.js';
import type { CheckedScenario } from '../scenario/schema.js';
import type { Position } from '../scenario/source.js';
import { findPlugin, isPath, loadPlugin } from './load.js';
import { checkedValue, defaultOptions, parseAssignments } from './options.js';
import { findPackage, shortName } from './packages.js';

const NO_PLUGIN = 'none';

export interface ChosenPlugin extends InstalledPlugin {
  readonly id: number;
  readonly servicesOnly: boolean;
  readonly options: Record<string, OptionValue>;
}

export class PluginChoice {
  /** By name. */
  chosen: readonly ChosenPlugin[] = [];
  readonly warnings: string[] = [];
  /** For what the scenario names: its paths start at its own folder, and it may lie inside the plugin that it uses. */
  readonly scenarioEnvironment: Environment;
  private readonly environment: Environment;

  constructor(
    private readonly scenario: CheckedScenario,
    private readonly root: Position,
    private readonly overrides: Overrides,
  ) {
    const { cwd = '.', searchFrom = [], plugins } = overrides;
    this.environment = { cwd, searchFrom: [root.source.folder, ...searchFrom], plugins };
    this.scenarioEnvironment = { cwd: root.source.folder, searchFrom: [cwd, ...searchFrom], plugins };
  }

  async choose(): Promise<void> {
    const active = this.overrides.with
      ? await this.loadOverride(this.overrides.with)
      : await this.loadListed('plugins', []);
    const all = [...active, ...(await this.loadListed('requires', active))];
    const byName = new Map<string, InstalledPlugin>();
    for (const installed of all) {
      const { name } = installed.plugin;
      const twin = byName.get(name) ?? installed;
      if (twin.plugin !== installed.plugin) {
        throw new InputError(
          `two plugins are named "${name}": ${twin.origin ?? twin.root} and ${installed.origin ?? installed.root}`,
        );
      }
      byName.set(name, installed);
    }
    if (byName.size > LIMITS.plugins)
      throw new InputError(`an image may have ${LIMITS.plugins} plugins, and not ${byName.size}`);
    this.chosen = [...byName]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, installed], index) => ({
        ...installed,
        id: index + 1,
        servicesOnly: !active.some(({ plugin }) => plugin === installed.plugin),
        options: defaultOptions(installed.plugin),
      }));
    await this.applyScenarioOptions();
    await this.applyAssignments();
  }

  find(name: string): ChosenPlugin | undefined {
    return this.chosen.find(({ plugin }) => plugin.name === name);
  }

  /** A scenario may hold options and settings for a plugin that is not in use, but not for one that does not exist. */
  async checkMention(name: string, position: Position): Promise<void> {
    const listed = this.scenario.plugins ?? [];
    const names = [...this.chosen.map(({ plugin }) => plugin), ...(this.overrides.plugins ?? [])].map(
      (plugin) => plugin.name,
    );
    names.push(...listed.filter((specifier) => !isPath(specifier)).map(shortName));
    if (names.includes(name) || findPackage(name, this.environment)) return;
    for (const path of listed.filter(isPath))
      names.push((await loadPlugin(path, this.scenarioEnvironment)).plugin.name);
    if (!names.includes(name)) throw position.blame(unknownName('plugin', name, names));
  }

  private async loadOverride(given: readonly string[]): Promise<InstalledPlugin[]> {
    const specifiers = given
      .flatMap((list) => list.split(','))
      .map((specifier) => specifier.trim())
      .filter(Boolean);
    if (!specifiers.includes(NO_PLUGIN))
      return Promise.all(specifiers.map((name) => loadPlugin(name, this.environment)));
    if (specifiers.length > 1) throw new InputError(`--with ${NO_PLUGIN} means no plugin, so it stands alone`);
    return [];
  }

  /** One that is `present` already, perhaps from another path, serves for its name. */
  private async loadListed(
    key: 'plugins' | 'requires',
    present: readonly InstalledPlugin[],
  ): Promise<InstalledPlugin[]> {
    const plugins: InstalledPlugin[] = [];
    for (const [index, specifier] of (this.scenario[key] ?? []).entries()) {
      if (specifier === NO_PLUGIN || present.some(({ plugin }) => plugin.name === shortName(specifier))) continue;
      try {
        plugins.push(await loadPlugin(specifier, this.scenarioEnvironment));
      } catch (error) {
        throw this.root.at(key, index).blame(error);
      }
    }
    return plugins;
  }

  private async applyScenarioOptions(): Promise<void> {
    for (const [name, values = {}] of Object.entries(this.scenario.options ?? {})) {
      const position = this.root.at('options', name);
      await this.checkMention(name, position);
      const chosen = this.find(name);
      if (!chosen) continue;
      for (const [option, value] of Object.entries(values)) {
        chosen.options[option] = position.at(option).attempt(() => checkedValue(chosen.plugin, option, value));
      }
    }
  }

  private async applyAssignments(): Promise<void> {
    for (const { plugin: name, option, value } of parseAssignments(this.overrides.set)) {
      const chosen = this.find(name);
      const known = chosen ?? (isPath(name) ? undefined : await findPlugin(name, this.environment));
      if (!known)
        throw unknownName(
          'plugin',
          name,
          this.chosen.map(({ plugin }) => plugin.name),
        );
      const checked = checkedValue(known.plugin, option, value);
      if (chosen) chosen.options[option] = checked;
      else this.warnings.push(`${name}.${option} has no effect where ${name} is not in use`);
    }
  }
}
