// The options that several commands share, and what they mean to the library.
import type { Engine } from '@faultline/platform/machine';
import { InputError } from '@faultline/platform/support';
import type { Overrides } from '@faultline/platform/system';
import { Option, type Command } from 'commander';
import type { ExecutionOptions } from '../campaign/options.js';
import type { StudyOptions } from '../library/study.js';
import { fileName, once, oneOf, repeated, share, size, wholeNumber } from './values.js';

export interface JsonFlag {
  readonly json?: boolean;
}

export interface MachineFlags
  extends JsonFlag, Pick<Overrides, 'set' | 'harts' | 'ram' | 'seed' | 'checkFences' | 'loadAddress'> {
  readonly limit?: number;
  readonly round?: number;
}

export interface PluginFlag {
  readonly with?: string;
}

export type ExecutionFlags = JsonFlag & Pick<ExecutionOptions, 'engine' | 'jobs' | 'db' | 'queue'>;

export type StudyFlags = MachineFlags &
  ExecutionFlags &
  Pick<
    StudyOptions,
    | 'faults'
    | 'faultList'
    | 'where'
    | 'window'
    | 'samples'
    | 'margin'
    | 'exhaustive'
    | 'prune'
    | 'shard'
    | 'require'
    | 'html'
  >;

export const TARGET =
  'a firmware file (ELF, Intel HEX, raw binary), a scenario file, or a shipped scenario package/name';
const asText = (text: string): string => text;

export function addJson(command: Command): Command {
  return command.optionsGroup('Output:').option('--json', 'print one JSON document and nothing else');
}

function engineOption(): Option {
  return new Option('--engine <name>', 'jit (default) or interpreter; the results are identical').argParser(
    oneOf<Engine>(['jit', 'interpreter']),
  );
}

export function addInspection(command: Command): Command {
  return command
    .addOption(engineOption())
    .option('--trace <file>', 'write a timeline that Perfetto opens', fileName)
    .option('--gdb <port>', 'wait for a debugger on loopback; 0 picks a free port', wholeNumber(0, 0xffff));
}

export function requireOption(): Option {
  return new Option(
    '--require <condition>',
    "exit 1 unless the interval's near end meets it, as in 'survivalRate>=0.99'; repeatable",
  ).argParser(repeated);
}

export function jobsOption(): Option {
  return new Option('-j, --jobs <n>', 'threads; by default one for each core').argParser(wholeNumber(1));
}

export function withOption(): Option {
  return new Option('--with <plugins>', "replace the scenario's plugins: a,b or none").argParser(
    once(asText, 'write --with a,b for both together, or use compare for one campaign each'),
  );
}

export function addMachine(command: Command, plugins: Option): Command {
  return command
    .optionsGroup('System:')
    .addOption(plugins)
    .option('--set <plugin.option=value>', 'set a plugin option; repeatable', repeated)
    .option('--harts <n>', 'the number of harts', wholeNumber(1))
    .option('--ram <size>', 'the size of RAM, as in 64M', size)
    .option('--seed <n>', 'chooses the interleaving of harts, and the sample', wholeNumber(0))
    .option('--limit <cycles>', 'a run that has not ended by then is a hang', wholeNumber(1))
    .option('--round <cycles>', 'the longest turn of a hart; 1 hunts races', wholeNumber(1))
    .option('--check-fences', 'report a mapping that is used after a change without sfence.vma')
    .option('--load-address <address>', 'where a raw binary is loaded', wholeNumber(0, 0xffff_ffff));
}

export function addExecution(command: Command): Command {
  return command
    .optionsGroup('Execution:')
    .addOption(engineOption())
    .addOption(jobsOption())
    .option('--db <file>', 'store results in SQLite; the same command resumes', fileName)
    .option('--queue <url>', 'hand the batches to workers through redis://…');
}

export function addStudy(command: Command): Command {
  const modelOnly = ['faults', 'where', 'window', 'samples', 'margin', 'exhaustive'];
  command
    .optionsGroup('Faults:')
    .option(
      '--faults <model>',
      'reg (default), mem, code, core, burst, stuck, skip, or a mix as in reg=70,mem=30',
      once(asText, 'write a mix as reg=70,mem=30'),
    )
    .addOption(new Option('--fault-list <file>', 'exactly these faults, one run a line').conflicts(modelOnly))
    .option(
      '--where <place>',
      'all (default), kernel, monitor, user, idle, system, or an instance, domain or symbol',
      once(asText, 'a campaign has one place'),
    )
    .option('--window <from..to>', 'the cycles in which faults fall, or all')
    .addOption(
      new Option('--samples <n>', 'how many faults to draw; 1068 by default, for ±3%')
        .argParser(wholeNumber(1))
        .conflicts(['margin', 'exhaustive']),
    )
    .addOption(
      new Option('--margin <share>', 'draw enough for this 95% margin, as in 1%')
        .argParser(share)
        .conflicts('exhaustive'),
    )
    .option('--exhaustive', 'cover the whole fault space')
    .option('--no-prune', 'also execute the faults that provably change nothing');
  addExecution(command).option('--shard <i/n>', 'run one part of n, for merge');
  return addJson(command).option('--html <file>', 'write a self-contained report', fileName).addOption(requireOption());
}

export function namesIn(text: string): string[] {
  const names = text
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  if (names.length === 0) throw new InputError('a list of names is empty; for the bare kernel, write --with none');
  return names;
}

export function overridesOf(flags: MachineFlags & PluginFlag): Overrides {
  const { set, harts, ram, seed, limit, round, checkFences, loadAddress } = flags;
  const plugins = flags.with === undefined ? undefined : namesIn(flags.with);
  return { with: plugins, set, harts, ram, seed, limitCycles: limit, roundCycles: round, checkFences, loadAddress };
}
