import { InputError } from '@faultline/platform/support';
import { buildSystem, loadPlugin, type Overrides, type Target } from '@faultline/platform/system';
import { labelOf } from '../campaign/prepared.js';
import { withRunnerFolder } from '../installation.js';
import { assignmentsOf } from '../text/commands.js';
import { compared, requirementsOf, type ComparisonResult } from './results.js';
import { checkFiles, performStudy, type StudyOptions, type Subject } from './study.js';

const MAX_CAMPAIGNS = 64;

export interface CompareOptions extends StudyOptions {
  /** The plugins of each campaign. An entry such as `gop.code=tmr` sets an option for that campaign alone. */
  readonly with?: readonly (readonly string[])[];
}

const isAssignment = (entry: string): boolean => /^[\w-]+\.[\w.-]+\s*=/.test(entry);
const pluginOf = (assignment: string): string => assignment.split('.')[0].trim();

async function namesOf(entries: readonly string[], environment: Overrides): Promise<string[]> {
  const specifiers = entries.filter((entry) => entry !== 'none' && !isAssignment(entry));
  const loaded = await Promise.all(specifiers.map((specifier) => loadPlugin(specifier, environment)));
  return loaded.map(({ plugin }) => plugin.name);
}

/** A shared option goes to the campaigns that have its plugin: `--with none --with csr --set csr.x=1` is no mistake. */
async function buildSubject(
  target: Target,
  entries: readonly string[] | undefined,
  shared: Overrides,
  inAny: readonly string[],
): Promise<Subject> {
  const own = entries?.filter(isAssignment) ?? [];
  const specifiers = entries?.filter((entry) => !isAssignment(entry));
  const assignments = assignmentsOf(shared.set);
  const build = async (present: readonly string[]): Promise<Subject> => {
    const applies = (text: string): boolean => present.includes(pluginOf(text)) || !inAny.includes(pluginOf(text));
    const overrides = {
      ...shared,
      with: specifiers?.length === 0 && own.length > 0 ? undefined : specifiers,
      set: [...assignments.filter(applies), ...own],
    };
    const system = await buildSystem(target, overrides);
    return { label: [labelOf(system), ...own].join(','), system, overrides };
  };
  const named = await namesOf(entries ?? [], shared);
  const subject = await build(named);
  // The scenario may bring plugins that `with` does not name.
  const brought = subject.system.image.plugins.map(({ name }) => name).filter((name) => !named.includes(name));
  const missed = assignments.map(pluginOf).some((name) => brought.includes(name) && inAny.includes(name));
  return missed ? build([...named, ...brought]) : subject;
}

/** `faultline compare`: one campaign for each target and each list of plugins. The first is the baseline. */
export async function compare(
  target: Target | readonly Target[],
  options: CompareOptions = {},
): Promise<ComparisonResult> {
  const targets = [target].flat();
  const { with: lists = [], ...rest } = withRunnerFolder(options);
  if (lists.length === 0 && targets.length < 2) {
    throw new InputError('compare needs a --with for each campaign, as in --with none --with csr, or several targets');
  }
  if (targets.length * Math.max(lists.length, 1) > MAX_CAMPAIGNS)
    throw new InputError(`compare takes at most ${MAX_CAMPAIGNS} campaigns`);
  const requirements = requirementsOf(options);
  checkFiles(targets, options);
  const inAny = await namesOf(lists.flat(), rest);
  const subjects: Subject[] = [];
  for (const each of targets) {
    for (const entries of lists.length > 0 ? lists : [undefined]) {
      const subject = await buildSubject(each, entries, rest, inAny);
      const { name } = subject.system.image;
      const label = lists.length === 0 ? name : targets.length > 1 ? `${name} ${subject.label}` : subject.label;
      const twins = subjects.filter((other) => other.label.replace(/ #\d+$/, '') === label).length;
      subjects.push({ ...subject, label: twins > 0 ? `${label} #${twins + 1}` : label });
    }
  }
  return performStudy('compare', subjects, options, (results) => compared(results, requirements));
}
