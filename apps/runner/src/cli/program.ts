// Declares the commands. Each loads its code only when it is called, which keeps `faultline run` quick to start.
import { Command, Option } from 'commander';
import { RUNNER_VERSION } from '../installation.js';
import {
  addExecution,
  addInspection,
  addJson,
  addMachine,
  addStudy,
  jobsOption,
  requireOption,
  TARGET,
  withOption,
} from './flags.js';
import { note } from './output.js';
import { fileName, repeated, wholeNumber } from './values.js';

/** Takes a command's arguments and then its flags, and gives the exit code. */
type Action = (...args: never[]) => Promise<number>;

export function bareProgram(): Command {
  return new Command('faultline').exitOverride().configureOutput({
    outputError: (text) =>
      note(
        text
          .replace(/^error: /, '')
          .trim()
          .replace(/\s*\n/g, ' '),
      ),
  });
}

export function createProgram(onStatus: (status: number) => void): Command {
  const program = bareProgram()
    .description('Does your system survive a hardware fault, and what does the protection cost?')
    .version(RUNNER_VERSION)
    .addHelpText('after', '\nPlugins bring commands too, as "faultline PLUGIN COMMAND"; "faultline list" shows them.');
  const command = (name: string, description: string, load: () => Promise<Action>): Command =>
    program
      .command(name)
      .description(description)
      .action(async (...args: unknown[]) => onStatus(await (await load())(...(args as never[]))));

  const run = command(
    'run',
    "one run; prints the console and exits with the guest's code",
    async () => (await import('./commands/run.js')).runCommand,
  );
  addMachine(run.argument('<target>', TARGET), withOption())
    .optionsGroup('Run:')
    .option('--fault <spec>', 'inject a fault, as in reg,name=a0,bit=5,at=insert,hit=3; repeatable', repeated);
  addJson(addInspection(run));

  const studies = (): Promise<typeof import('./commands/studies.js')> => import('./commands/studies.js');
  const campaign = command(
    'campaign',
    'many experiments, and a summary',
    async () => (await studies()).campaignCommand,
  );
  addStudy(addMachine(campaign.argument('<target>', TARGET), withOption()));

  const compare = command(
    'compare',
    'one campaign for each --with, side by side',
    async () => (await studies()).compareCommand,
  );
  const lists = new Option(
    '--with <plugins>',
    'the plugins of one campaign, and any plugin.option=value of its own; the first is the baseline',
  );
  addStudy(addMachine(compare.argument('<target...>', TARGET), lists.argParser(repeated)));

  const stored = (): Promise<typeof import('./commands/stored.js')> => import('./commands/stored.js');
  const replay = command(
    'replay',
    'run one stored experiment again and tell its story',
    async () => (await stored()).replayCommand,
  );
  addJson(addInspection(replay))
    .argument('<db>', 'a result database')
    .argument('<id>', "the experiment's id", wholeNumber(1));

  addJson(command('report', 'summarise and export a result database', async () => (await stored()).reportCommand))
    .argument('<db>', 'a result database')
    .option('--html <file>', 'write a self-contained report')
    .option('--csv <file>', 'write every experiment for a spreadsheet; - is standard output')
    .option('--jsonl <file>', 'write every experiment as a line of JSON; - is standard output')
    .addOption(requireOption());

  const reproduce = command(
    'reproduce',
    "a paper's experiments, its figures beside ours",
    async () => (await import('./commands/reproduce.js')).reproduceCommand,
  )
    .argument('<plugin>', 'a short name, package name or path')
    .option('--quick', 'take a small sample')
    .option('--only <names>', 'run just these experiments, as in table-3,table-4; repeatable', repeated);
  addJson(addExecution(reproduce)).option('--html <file>', "draw the paper's figures from our data", fileName);

  const build = command(
    'build',
    'write the ELF image, and print the QEMU command that boots it',
    async () => (await import('./commands/build.js')).buildCommand,
  );
  addJson(addMachine(build.argument('<target>', TARGET), withOption())).requiredOption(
    '-o, --output <file>',
    'the ELF file to write',
    fileName,
  );

  addJson(
    command(
      'list',
      'installed plugins with their options, and scenarios',
      async () => (await import('./commands/list.js')).listCommand,
    ),
  );

  addJson(command('init', 'make a new plugin package', async () => (await import('./commands/init.js')).initCommand))
    .argument('<dir>', 'a new or empty folder')
    .option('--name <name>', "the plugin's name; by default the folder's");

  const worker = command(
    'worker',
    'run batches from a queue until stopped',
    async () => (await import('./commands/worker.js')).workerCommand,
  )
    .requiredOption('--queue <url>', 'redis://host:port, as given to campaign')
    .addOption(jobsOption())
    .option('--idle-exit <seconds>', 'leave after this long without a campaign', wholeNumber(1));
  addJson(worker);

  const merge = command(
    'merge',
    "join a campaign's shards in a new database",
    async () => (await stored()).mergeCommand,
  )
    .argument('<out>', 'the database to create', fileName)
    .argument('<db...>', "the shards' databases")
    .option('--partial', 'accept missing and unfinished shards');
  addJson(merge).addOption(requireOption());
  return program;
}
