import type { PluginSettings } from '../api/plugin.js';
import type { Settings } from '../scenario/definition.js';
import type { Position } from '../scenario/source.js';
import type { ChosenPlugin, PluginChoice } from './select.js';

/** The `settings` key of a scenario, instance or domain. */
export interface SettingsEntry {
  readonly level: 'scenario' | 'instance' | 'domain';
  readonly name: string;
  readonly settings?: Settings;
  /** Of the map that has the key. */
  readonly position: Position;
}

export async function checkSettingsNames(choice: PluginChoice, entries: readonly SettingsEntry[]): Promise<void> {
  for (const { settings = {}, position } of entries) {
    for (const name of Object.keys(settings)) await choice.checkMention(name, position.at('settings', name));
  }
}

/** One plugin's sections, as its schemas make them. */
export async function sectionsOf({ plugin }: ChosenPlugin, entries: readonly SettingsEntry[]): Promise<PluginSettings> {
  const sections = { instances: {} as Record<string, unknown>, domains: {} as Record<string, unknown> };
  let scenario: unknown;
  for (const { level, name, settings = {}, position } of entries) {
    if (!Object.hasOwn(settings, plugin.name)) continue;
    const section = position.at('settings', plugin.name);
    const schema = plugin.settings?.[level];
    if (!schema) throw section.error(`${plugin.name} takes no settings for the ${level}`);
    const { checkSection } = await import('../scenario/check.js');
    const value = checkSection(schema, settings[plugin.name] ?? {}, section);
    if (level === 'scenario') scenario = value;
    else sections[`${level}s`][name] = value;
  }
  return { scenario, ...sections };
}
