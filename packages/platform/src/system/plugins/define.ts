import { InputError, unknownName } from '../../support/index.js';
import type { OptionSpecs, Plugin, PluginDefinition } from '../api/plugin.js';
import { optionValue } from './options.js';

const NAME = /^[a-z][a-z0-9-]{0,39}$/;
const OPTION_NAME = /^[a-z][A-Za-z0-9]*$/;
/** Prefixes of the platform's own options, symbols and scenarios, and the `--with` of no plugin. */
const RESERVED_NAMES = ['none', 'platform', 'machine', 'monitor', 'kernel', 'domain'];

const MEMBERS: Readonly<Record<keyof Plugin, readonly string[]>> = {
  name: ['string'],
  description: ['string'],
  root: ['string', 'object'],
  options: ['object'],
  settings: ['object'],
  guest: ['object'],
  pristine: ['boolean', 'function'],
  domains: ['function'],
  check: ['function'],
  constants: ['function'],
  transform: ['function'],
  memory: ['function'],
  manifest: ['function'],
  machine: ['function'],
  devices: ['function'],
  steps: ['object', 'array'],
  measurements: ['object', 'array'],
  metrics: ['function'],
  judges: ['object'],
  peers: ['object'],
  scenarios: ['object'],
  experiments: ['array'],
  commands: ['array'],
};
const MODULES = ['string', 'array', 'function'];
const GUEST_MEMBERS = { monitor: MODULES, kernel: MODULES, user: MODULES };
const SETTINGS_MEMBERS = { scenario: ['function'], instance: ['function'], domain: ['function'] };

function kindOf(value: unknown): string {
  return Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
}

function checkMembers(object: object, kinds: Readonly<Record<string, readonly string[]>>, prefix: string): void {
  for (const [key, value] of Object.entries(object)) {
    if (!Object.hasOwn(kinds, key))
      throw unknownName(
        'member',
        prefix + key,
        Object.keys(kinds).map((name) => prefix + name),
      );
    if (value !== undefined && !kinds[key].includes(kindOf(value))) {
      throw new InputError(`${prefix}${key} must be of type ${kinds[key].join(' or ')}, not ${kindOf(value)}`);
    }
  }
}

function checkOptions(options: OptionSpecs): void {
  for (const [name, spec] of Object.entries(options)) {
    if (!OPTION_NAME.test(name) || name === 'id')
      throw new InputError(`"${name}" cannot name an option; use camelCase, and not "id"`);
    if (!['boolean', 'number', 'string'].includes(typeof spec?.default) || typeof spec.description !== 'string') {
      throw new InputError(
        `option "${name}" needs a description, and a default that is a boolean, a number or a string`,
      );
    }
    optionValue(`the default of option "${name}"`, spec, spec.default);
  }
}

function checkShape(plugin: Plugin): void {
  if (typeof plugin.name !== 'string' || !NAME.test(plugin.name)) {
    throw new InputError('its name must be lower-case letters, digits and hyphens, starting with a letter');
  }
  if (RESERVED_NAMES.includes(plugin.name)) throw new InputError(`the name "${plugin.name}" is reserved`);
  checkMembers(plugin, MEMBERS, '');
  checkMembers(plugin.guest ?? {}, GUEST_MEMBERS, 'guest.');
  checkMembers(plugin.settings ?? {}, SETTINGS_MEMBERS, 'settings.');
  checkOptions(plugin.options ?? {});
  for (const key of ['experiments', 'commands'] as const) {
    if (plugin[key]?.some((entry) => typeof entry?.name !== 'string' || typeof entry.run !== 'function')) {
      throw new InputError(`each of its ${key} needs a name and a run function`);
    }
  }
}

/** Goes by shape, since a plugin may have been made with another copy of this package, or with none. */
export function asPlugin(value: unknown, label: string): Plugin {
  try {
    if (kindOf(value) !== 'object') throw new InputError('its default export must be the result of definePlugin');
    checkShape(value as Plugin);
    return value as Plugin;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${label} is not a valid plugin: ${error.message}`) : error;
  }
}

/** Types and checks the host half of a plugin, which is its package's default export. */
export function definePlugin<
  const Specs extends OptionSpecs = Record<never, never>,
  OfScenario = unknown,
  OfInstance = unknown,
  OfDomain = unknown,
>(definition: PluginDefinition<Specs, OfScenario, OfInstance, OfDomain>): Plugin {
  return asPlugin(definition, `"${definition.name}"`);
}
