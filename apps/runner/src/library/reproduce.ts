import { InputError, unknownName } from '@faultline/platform/support';
import { loadPlugin, type PaperExperiment, type Plugin, type Table } from '@faultline/platform/system';
import { checkOutputs, writeOutput } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import { withLaboratory, type LaboratoryOptions } from './laboratory.js';
import { withFilesResolved } from './paths.js';

export interface ReproducedExperiment {
  readonly name: string;
  readonly title: string;
  readonly tables: readonly Table[];
  readonly seconds: number;
}

export interface Reproduction {
  readonly plugin: string;
  readonly version: string;
  readonly quick: boolean;
  readonly experiments: readonly ReproducedExperiment[];
}

export interface ReproduceOptions extends LaboratoryOptions {
  /** The names of the experiments to run. By default all. */
  readonly only?: readonly string[];
  /** The file for an HTML report. */
  readonly html?: string;
  /** Gets each experiment as soon as it is done. */
  readonly onResult?: (experiment: ReproducedExperiment) => void;
}

function chosen({ name: plugin, experiments = [] }: Plugin, only?: readonly string[]): readonly PaperExperiment[] {
  if (experiments.length === 0) throw new InputError(`the plugin ${plugin} has no experiments to reproduce`);
  const names = experiments.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownName(`${plugin} experiment`, unknown, names);
  return experiments.filter(({ name }) => only?.includes(name) ?? true);
}

/** `faultline reproduce`. */
export async function reproduce(specifier: string, given: ReproduceOptions = {}): Promise<Reproduction> {
  const options = withFilesResolved(given);
  const { html, quick = false, onResult } = options;
  checkOutputs([options.db, html], []);
  const { plugin, version } = await loadPlugin(specifier, withRunnerFolder(options));
  const wanted = chosen(plugin, options.only);
  const experiments: ReproducedExperiment[] = [];
  await withLaboratory(`reproduce ${plugin.name}${quick ? ' --quick' : ''}`, options, async (laboratory) => {
    for (const experiment of wanted) {
      const start = Date.now();
      const tables = await experiment.run(laboratory);
      const result = { name: experiment.name, title: experiment.title, tables, seconds: (Date.now() - start) / 1000 };
      experiments.push(result);
      onResult?.(result);
    }
  });
  const reproduction = { plugin: plugin.name, version, quick, experiments };
  if (html !== undefined) writeOutput(html, [(await import('../html/index.js')).reproductionPage(reproduction)]);
  return reproduction;
}
