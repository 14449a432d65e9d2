import { reproduce, type ReproducedExperiment } from '../../library/reproduce.js';
import { formatPluginTable } from '../../text/plugin-tables.js';
import { EXIT } from '../exit.js';
import { namesIn, type ExecutionFlags } from '../flags.js';
import { print, printJson } from '../output.js';
import { watched } from '../watched.js';

interface ReproduceFlags extends ExecutionFlags {
  readonly quick?: boolean;
  readonly only?: readonly string[];
  readonly html?: string;
}

function printTables({ tables }: ReproducedExperiment): void {
  for (const table of tables) print(`${formatPluginTable(table)}\n`);
}

export async function reproduceCommand(plugin: string, flags: ReproduceFlags): Promise<number> {
  const options = { ...flags, only: flags.only?.flatMap(namesIn), onResult: flags.json ? undefined : printTables };
  const reproduction = await watched((watch) => reproduce(plugin, { ...options, ...watch }));
  if (flags.json) printJson(reproduction);
  else if (flags.quick) print('These figures are from small samples; leave out --quick for the full ones.');
  return EXIT.ok;
}
