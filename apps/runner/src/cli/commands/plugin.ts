import { InputError, isInputError, unknownName } from '@faultline/platform/support';
import {
  listInstalled,
  loadPlugin,
  type OptionSpec,
  type Plugin,
  type PluginCommand,
} from '@faultline/platform/system';
import { Option, type Command } from 'commander';
import { withRunnerFolder } from '../../installation.js';
import { pluginCommand } from '../../library/plugin-command.js';
import { printableLines } from '../../text/format.js';
import { formatPluginTable } from '../../text/plugin-tables.js';
import { EXIT } from '../exit.js';
import { addExecution, addJson, type ExecutionFlags } from '../flags.js';
import { print, printJson } from '../output.js';
import { bareProgram } from '../program.js';
import { watched } from '../watched.js';

/** A word that is no plugin is more likely a mistyped command than a plugin to install. */
async function findPlugin(word: string, commands: readonly string[]): Promise<Plugin> {
  const environment = withRunnerFolder({});
  try {
    return (await loadPlugin(word, environment)).plugin;
  } catch (error) {
    if (!isInputError(error)) throw error;
    if (/\.(elf|hex|bin|ya?ml|json)$/i.test(word))
      throw new InputError(`a command must come first, as in: faultline run ${word}`);
    const { plugins, problems } = await listInstalled(environment);
    if (word.includes('/') || problems.some((problem) => problem.includes(word))) throw error;
    throw unknownName('command or installed plugin', word, [...commands, ...plugins.map(({ plugin }) => plugin.name)]);
  }
}

/** Declares `maxShare` as `--max-share`, and gives the name under which its value comes back. */
function addOption(command: Command, name: string, spec: OptionSpec): string {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const choices = 'choices' in spec && spec.choices ? ` (${spec.choices.join(', ')})` : '';
  const option = new Option(
    typeof spec.default === 'boolean' ? `--${flag}` : `--${flag} <value>`,
    spec.description + choices,
  );
  command.addOption(option.default(spec.default));
  if (spec.default === true) command.option(`--no-${flag}`, `turn --${flag} off`);
  return option.attributeName();
}

function addCommand(
  parent: Command,
  specifier: string,
  { name, description, arguments: args = [], options = {} }: PluginCommand,
): void {
  const command = parent.command(name).description(description);
  for (const argument of args) command.argument(argument);
  const attributes = Object.entries(options).map(([key, spec]) => [key, addOption(command, key, spec)]);
  if (!('quick' in options)) command.option('--quick', 'take a small sample');
  addJson(addExecution(command)).action(async () => {
    const flags = command.opts<ExecutionFlags & Record<string, OptionSpec['default']> & { quick?: boolean }>();
    const { engine, jobs, db, queue, quick } = flags;
    const values = Object.fromEntries(attributes.map(([key, attribute]) => [key, flags[attribute]]));
    const result = await watched((watch) =>
      pluginCommand(specifier, name, { args: command.args, values, engine, jobs, db, queue, quick, ...watch }),
    );
    if (flags.json) printJson(result);
    else
      print(
        result.output
          .map((part) => (typeof part === 'string' ? printableLines(part) : formatPluginTable(part)))
          .join('\n\n'),
      );
  });
}

/** `faultline PLUGIN COMMAND …`. */
export async function dispatchToPlugin(
  [specifier, ...args]: readonly string[],
  commands: readonly string[],
): Promise<number> {
  const plugin = await findPlugin(specifier, commands);
  if (!plugin.commands?.length)
    throw new InputError(`the plugin ${plugin.name} has no commands; use it with --with ${specifier}`);
  const program = bareProgram()
    .name(`faultline ${specifier}`)
    .description(plugin.description ?? '');
  for (const command of plugin.commands) addCommand(program, specifier, command);
  await program.parseAsync(args, { from: 'user' });
  return EXIT.ok;
}
