// Puts a target, the overrides and the plugins together into one resolved scenario.

import { InputError } from '../../support/index.js';
import type { Overrides, PluginUse } from '../api/image.js';
import { SCENARIO_VERSION } from '../limits.js';
import { findJudge } from '../outputs/judges.js';
import { createPeer } from '../outputs/peers.js';
import { type BuildingPlugin, callPlugin, contextOf } from '../plugins/context.js';
import { type ChosenPlugin, PluginChoice } from '../plugins/select.js';
import { checkSettingsNames, sectionsOf, type SettingsEntry } from '../plugins/settings.js';
import { readDeviceFiles, resolveDevices } from './resolve-devices.js';
import { resolveFirmware } from './resolve-firmware.js';
import {
  checkReferences,
  type DomainEntry,
  probeEntries,
  resolveDomains,
  resolveInstances,
} from './resolve-kernels.js';
import { resolveMachine } from './resolve-machine.js';
import type { Scenario } from './scenario.js';
import { Position } from './source.js';
import type { ReadTarget } from './target.js';
import { integerOverride, RANGES } from './values.js';

export interface Composition {
  readonly scenario: Scenario;
  readonly choice: PluginChoice;
  readonly uses: readonly PluginUse[];
  readonly plugins: readonly BuildingPlugin[];
  readonly files: Readonly<Record<string, Uint8Array>>;
  /** Where each domain was declared, by its name. */
  readonly positions: ReadonlyMap<string, Position>;
  /** The firmware file, where there is no kernel to build. */
  readonly program?: Uint8Array;
}

function settingsEntries({ checked, root }: ReadTarget, domains: readonly DomainEntry[]): SettingsEntry[] {
  return [
    { level: 'scenario', name: '', settings: checked.settings, position: root },
    ...(checked.instances ?? []).map(({ name, settings }, index): SettingsEntry => ({
      level: 'instance',
      name,
      settings,
      position: root.at('instances', index),
    })),
    ...domains.map(({ checked: { name, settings }, position }): SettingsEntry => ({
      level: 'domain',
      name,
      settings,
      position,
    })),
  ];
}

async function useOf(chosen: ChosenPlugin, entries: readonly SettingsEntry[]): Promise<PluginUse> {
  const { plugin, packageName, version, id, servicesOnly, options } = chosen;
  return {
    name: plugin.name,
    packageName,
    version,
    id,
    servicesOnly,
    options,
    settings: await sectionsOf(chosen, entries),
  };
}

async function addedDomains(
  chosen: ChosenPlugin,
  scenario: Scenario,
  entries: readonly SettingsEntry[],
): Promise<DomainEntry[]> {
  const { plugin, root } = chosen;
  if (!plugin.domains) return [];
  const context = contextOf(await useOf(chosen, entries), scenario);
  const domains = callPlugin(plugin, 'domains', () => plugin.domains?.(context)) ?? [];
  const source = new Position({ name: `the plugin ${plugin.name}`, folder: root, value: { domains } });
  const { checkDomain } = await import('./check.js');
  return domains.map((domain, index) => {
    const position = source.at('domains', index);
    return { checked: checkDomain(domain, position), position };
  });
}

/** The scenario with its instances and domains, and where the domains were declared. */
async function withKernels(
  base: Scenario,
  target: ReadTarget,
  choice: PluginChoice,
): Promise<[Scenario, DomainEntry[]]> {
  const { checked, root } = target;
  if (!checked.domains?.length) throw root.error('a scenario needs either "domains" or "firmware"');
  const scenario = { ...base, instances: resolveInstances(checked, root, base.machine.harts) };
  const entries: DomainEntry[] = checked.domains.map((domain, index) => ({
    checked: domain,
    position: root.at('domains', index),
  }));
  const probes = probeEntries(scenario.instances, root);
  const declared = { ...scenario, domains: resolveDomains(scenario, [...entries, ...probes], root) };
  if (probes.length === 0)
    throw root.at('domains').error('no domain is both started and awaited, so there is no workload');
  const settings = settingsEntries(target, entries);
  for (const chosen of choice.chosen) entries.push(...(await addedDomains(chosen, declared, settings)));
  entries.push(...probes);
  return [{ ...scenario, domains: resolveDomains(scenario, entries, root) }, entries];
}

function checkFirmwareOnly({ checked, root }: ReadTarget, choice: PluginChoice): void {
  for (const key of ['instances', 'domains', 'mayLose'] as const) {
    if (checked[key] !== undefined)
      throw root.at(key).error('firmware runs without the kernel, so this key has no meaning');
  }
  const needy = choice.chosen.find(({ plugin }) => plugin.guest ?? plugin.transform ?? plugin.domains);
  if (needy) throw new InputError(`${needy.plugin.name} extends the kernel, and firmware runs without it`);
}

function checkJudges({ scenario, plugins, positions }: Composition, root: Position): void {
  for (const { name, judge, output } of scenario.domains) {
    const position = (positions.get(name) ?? root).at('judge');
    position.attempt(() => findJudge(judge, plugins));
    const first = scenario.domains.find((domain) => domain.output === output);
    if (JSON.stringify(first?.judge) !== JSON.stringify(judge)) {
      throw position.error(`it shares its output with "${first?.name}", so it needs the same judge`);
    }
  }
  scenario.devices.forEach((device, index) => {
    if (device.type === 'network') root.at('devices', index).attempt(() => createPeer(device, scenario, plugins));
  });
}

export async function compose(target: ReadTarget, overrides: Overrides): Promise<Composition> {
  const { checked, root } = target;
  const machine = resolveMachine(checked, root, overrides);
  const files = readDeviceFiles(checked, root);
  const firmware =
    checked.firmware && resolveFirmware(checked.firmware, root.at('firmware'), machine, overrides, target.firmware);
  if (!firmware && overrides.loadAddress !== undefined) throw new InputError('a load address is for a raw binary');
  const base: Scenario = {
    version: SCENARIO_VERSION,
    description: checked.description ?? '',
    machine,
    devices: resolveDevices(checked, root, files),
    limitCycles: integerOverride('--limit', overrides.limitCycles, RANGES.cycles) ?? checked.limitCycles,
    firmware: firmware?.settings,
    instances: [],
    domains: [],
    settings: checked.settings ?? {},
    mayLose: checked.mayLose ?? 0,
  };
  const choice = new PluginChoice(checked, root, overrides);
  await choice.choose();
  if (firmware) checkFirmwareOnly(target, choice);
  const [scenario, domains] = firmware ? [base, []] : await withKernels(base, target, choice);
  checkReferences(scenario, root);

  const settings = settingsEntries(target, domains);
  await checkSettingsNames(choice, settings);
  const uses = await Promise.all(choice.chosen.map((chosen) => useOf(chosen, settings)));
  const plugins = choice.chosen.map(({ plugin, root }, index) => ({
    plugin,
    root,
    context: contextOf(uses[index], scenario),
  }));
  const positions = new Map(domains.map(({ checked, position }) => [checked.name, position]));
  const composition = { scenario, choice, uses, plugins, files, positions, program: firmware?.program };
  checkJudges(composition, root);
  for (const { plugin, context } of plugins) callPlugin(plugin, 'check', () => plugin.check?.(context));
  return composition;
}
