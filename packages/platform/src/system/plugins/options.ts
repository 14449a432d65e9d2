import type { OptionValue } from '../../compiler/index.js';
import { InputError, unknownName } from '../../support/index.js';
import type { Overrides } from '../api/image.js';
import type { OptionSpec, Plugin } from '../api/plugin.js';
import { labelled, RANGES, toBoolean, toInteger } from '../scenario/values.js';

export interface Assignment {
  readonly plugin: string;
  readonly option: string;
  readonly value: OptionValue;
}

/** Converts what the user wrote to the option's type, and checks it. `label` begins an error's message. */
export function optionValue(label: string, spec: OptionSpec, given: OptionValue): OptionValue {
  return labelled(label, () => {
    if (typeof spec.default === 'boolean')
      return toBoolean(given === 1 || given === '1' || (given !== 0 && given !== '0' && given));
    if (typeof spec.default === 'number') {
      const { min = spec.default < 0 ? RANGES.anyWord.min : 0, max = RANGES.anyWord.max } = spec as {
        min?: number;
        max?: number;
      };
      return toInteger(given, { min, max });
    }
    const text = String(given).trim();
    const { choices } = spec as { choices?: readonly string[] };
    if (!choices || choices.includes(text)) return text;
    throw unknownName('value', text, choices);
  });
}

export function checkedValue({ name, options = {} }: Plugin, option: string, value: OptionValue): OptionValue {
  if (Object.hasOwn(options, option)) return optionValue(`${name}.${option}`, options[option], value);
  const known = Object.keys(options).map((key) => `${name}.${key}`);
  if (known.length === 0) throw new InputError(`unknown option "${name}.${option}"; ${name} has no options`);
  throw unknownName('option', `${name}.${option}`, known);
}

export function defaultOptions({ options = {} }: Plugin): Record<string, OptionValue> {
  return Object.fromEntries(Object.entries(options).map(([name, spec]) => [name, spec.default]));
}

export function parseAssignments(set: Overrides['set'] = []): Assignment[] {
  const pairs: [string, OptionValue | undefined][] = Array.isArray(set)
    ? set.map((text: string) => text.split(/=(.*)/s, 2) as [string, string | undefined])
    : Object.entries(set);
  return pairs.map(([key, value]) => {
    const [plugin, option] = key.trim().split(/\.(.*)/s, 2);
    if (!plugin || !option || value === undefined)
      throw new InputError(`--set takes plugin.option=value, and not "${key}"`);
    return { plugin, option, value };
  });
}
