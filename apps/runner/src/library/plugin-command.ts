import { findNamed, InputError, unknownName } from '@faultline/platform/support';
import { loadPlugin, optionValue, type OptionSpec, type Table } from '@faultline/platform/system';
import { checkOutputs } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import { withLaboratory, type LaboratoryOptions } from './laboratory.js';
import { targetFiles, withFilesResolved } from './paths.js';

type Value = OptionSpec['default'];

export interface PluginCommandOptions extends LaboratoryOptions {
  readonly args?: readonly string[];
  /** The command's own options. Numbers may be given as text. */
  readonly values?: Readonly<Record<string, Value>>;
}

export interface PluginCommandResult {
  readonly plugin: string;
  readonly command: string;
  readonly output: readonly (Table | string)[];
}

/** `faultline PLUGIN COMMAND`. */
export async function pluginCommand(
  specifier: string,
  name: string,
  given: PluginCommandOptions = {},
): Promise<PluginCommandResult> {
  const options = withFilesResolved(given);
  const { args = [], values = {} } = options;
  checkOutputs([options.db], targetFiles(options, args));
  const { plugin } = await loadPlugin(specifier, withRunnerFolder(options));
  const commands = plugin.commands ?? [];
  const command = findNamed(`${plugin.name} command`, name, commands);
  const missing = command.arguments?.at(args.length);
  if (missing?.startsWith('<')) throw new InputError(`${plugin.name} ${name} needs the argument ${missing}`);
  const specs = command.options ?? {};
  const unknown = Object.keys(values).find((key) => !Object.hasOwn(specs, key));
  if (unknown !== undefined) throw unknownName('option', unknown, Object.keys(specs));
  const checked = Object.entries(specs).map(
    ([key, spec]) => [key, optionValue(`the option ${key}`, spec, values[key] ?? spec.default)] as const,
  );
  const output = await withLaboratory(`${plugin.name} ${name}`, options, (laboratory) =>
    command.run(args, Object.fromEntries(checked), laboratory),
  );
  return { plugin: plugin.name, command: name, output };
}
