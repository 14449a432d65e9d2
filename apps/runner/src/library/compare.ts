import { InputError } from '@faultline/platform/support';
import { buildSystem, loadPlugin, type Overrides, type Target } from '@faultline/platform/system';
import { labelOf } from '../campaign/prepared.js';
import { withRunnerFolder } from '../installation.js';
import { assignmentsOf } from '../text/commands.js';
import { withFilesResolved } from './paths.js';
import { compared, requirementsOf, type ComparisonResult } from './results.js';
import { checkFiles, performStudy, type StudyOptions, type Subject } from './study.js';

const MAX_CAMPAIGNS = 64;

export interface CompareOptions extends StudyOptions {
  /** The plugins of each campaign. An entry such as `gop.code=tmr` sets an option for that campaign alone. */
  readonly with?: readonly (readonly string[])[];
}

const isAssignment = (entry: string): boolean => /^[\w-]+\.[\w.-]+\s*=/.test(entry);

async function buildSubject(
  target: Target,
  entries: readonly string[] | undefined,
  shared: Overrides,
): Promise<Subject> {
  const own = entries?.filter(isAssignment) ?? [];
  const specifiers = entries?.filter((entry) => !isAssignment(entry));
  // Options alone leave the scenario's plugins as they are.
  const plugins = specifiers?.length === 0 && own.length > 0 ? undefined : specifiers;
  const overrides = { ...shared, with: plugins, set: [...assignmentsOf(shared.set), ...own] };
  const system = await buildSystem(target, overrides);
  return { label: [labelOf(system), ...own].join(','), system, overrides };
}

/** `faultline compare`: one campaign for each target and each list of plugins. The first is the baseline. */
export async function compare(
  target: Target | readonly Target[],
  given: CompareOptions = {},
): Promise<ComparisonResult> {
  const options = withFilesResolved(given);
  const targets = [target].flat();
  const { with: lists = [], ...rest } = withRunnerFolder(options);
  if (lists.length === 0 && targets.length < 2) {
    throw new InputError('compare needs a --with for each campaign, as in --with none --with csr, or several targets');
  }
  if (targets.length * Math.max(lists.length, 1) > MAX_CAMPAIGNS)
    throw new InputError(`compare takes at most ${MAX_CAMPAIGNS} campaigns`);
  const requirements = requirementsOf(options);
  checkFiles(targets, options);

  const specifiers = lists.flat().filter((entry) => entry !== 'none' && !isAssignment(entry));
  const loaded = await Promise.all(specifiers.map((specifier) => loadPlugin(specifier, rest)));
  // Makes a plugin that one campaign has by its path known to the others, whose shared options may name it.
  // Those that were given by name come first, so that a path does not take the place of an installed namesake.
  const byName = loaded.filter(({ plugin }, index) => plugin.name === specifiers[index]);
  const shared = { ...rest, plugins: [...byName, ...loaded].map(({ plugin }) => plugin).concat(rest.plugins ?? []) };
  const subjects: Subject[] = [];
  for (const each of targets) {
    for (const entries of lists.length > 0 ? lists : [undefined]) {
      const subject = await buildSubject(each, entries, shared);
      const { name } = subject.system.image;
      const label = lists.length === 0 ? name : targets.length > 1 ? `${name} ${subject.label}` : subject.label;
      const twins = subjects.filter((other) => other.label.replace(/ #\d+$/, '') === label).length;
      subjects.push({ ...subject, label: twins > 0 ? `${label} #${twins + 1}` : label });
    }
  }
  return performStudy('compare', subjects, options, (results) => compared(results, requirements));
}
