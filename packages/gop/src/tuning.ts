// Section 5.3: protect each class alone, measure what that costs, and keep those under the limit.
import { runWithFaults } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import {
  type Laboratory,
  percentColumn,
  type Plugin,
  type System,
  type Table,
  type Target,
} from '@faultline/platform/system';
import type { Context, Options } from './options.js';
import { mechanism, transformFor } from './plugin.js';

export type Settings = Partial<Options>;

export interface Cost {
  readonly cycles: number;
  readonly instructions: number;
}

export interface ClassCost extends Cost {
  /** As `gop.classes` takes it. */
  readonly name: string;
}

/** A target that can be built with any protection, or none, beside the other plugins that it has. */
export class Subject {
  private constructor(
    private readonly laboratory: Laboratory,
    readonly target: Target,
    /** As `--with` takes them. */
    readonly others: readonly string[],
    readonly bare: System,
  ) {}

  static async open(laboratory: Laboratory, target: Target): Promise<Subject> {
    const bare = await laboratory.build(target, { with: [] });
    if (!bare.image.layout) throw new InputError('gop protects kernel TypeScript, and this target is firmware');
    const { plugins, origins } = (await laboratory.build(target)).image;
    const others = plugins
      .filter(({ name, servicesOnly }) => name !== 'gop' && !servicesOnly)
      .map(({ name, packageName }) => (packageName === `@faultline/${name}` ? name : (origins[name] ?? name)));
    return new Subject(
      laboratory,
      target,
      others,
      others.length > 0 ? await laboratory.build(target, { with: others }) : bare,
    );
  }

  build(settings: Settings, plugins?: readonly Plugin[]): Promise<System> {
    const set = Object.fromEntries(Object.entries(settings).map(([name, value]) => [`gop.${name}`, value]));
    return this.laboratory.build(this.target, { with: [...this.others, 'gop'], set, ...(plugins && { plugins }) });
  }

  /** With no class at all, the system is the bare one. */
  protect(classes: readonly string[], settings: Settings = {}): Promise<System> {
    return classes.length > 0 ? this.build({ ...settings, classes: classes.join(',') }) : Promise.resolve(this.bare);
  }

  /** What the system takes beyond the bare one, as fractions. */
  overheadOf(system: System): Cost {
    const [bare, cost] = [costOf(this.bare), costOf(system)];
    return { cycles: cost.cycles / bare.cycles - 1, instructions: cost.instructions / bare.instructions - 1 };
  }

  /** The classes that get a guard under these settings, as seen by watching the transform. */
  async wovenClasses(settings: Settings): Promise<string[]> {
    const names = new Set<string>();
    const watching: typeof mechanism = {
      ...mechanism,
      root: new URL('..', import.meta.url),
      transform: (context, place) => transformFor(context as Context, place, (entry) => names.add(entry)),
    };
    await this.build(settings, [watching as Plugin]);
    return [...names].sort();
  }

  /** The cheapest first. */
  async classCosts(settings: Settings): Promise<ClassCost[]> {
    const costs: ClassCost[] = [];
    for (const name of await this.wovenClasses(settings)) {
      this.laboratory.progress(`${this.bare.image.name}: the cost of ${name}`);
      costs.push({ name, ...this.overheadOf(await this.protect([name], settings)) });
    }
    return costs.sort((a, b) => a.cycles - b.cycles);
  }
}

const measured = new WeakMap<System, Cost>();

export function costOf(system: System): Cost {
  const known = measured.get(system);
  if (known) return known;
  const { cycles, instructions, exitCode } = runWithFaults(system);
  if (exitCode !== 0)
    throw new InputError(`the fault-free run of ${system.image.name} does not exit with 0, so it has no cost`);
  measured.set(system, { cycles, instructions });
  return { cycles, instructions };
}

export function cheapClasses(costs: readonly ClassCost[], limit: number): string[] {
  return costs
    .filter(({ cycles }) => cycles < limit)
    .map(({ name }) => name)
    .sort();
}

/** One word for a POSIX shell. */
function quoted(text: string): string {
  return /^[\w,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** What `faultline gop tune` prints. `limit` is a fraction. */
export async function tune(
  laboratory: Laboratory,
  target: Target,
  settings: Settings,
  limit: number,
): Promise<(Table | string)[]> {
  const subject = await Subject.open(laboratory, target);
  const costs = await subject.classCosts(settings);
  const chosen = cheapClasses(costs, limit);
  const together = subject.overheadOf(await subject.protect(chosen, settings));
  const table: Table = {
    title: 'The cost of protecting each class alone',
    columns: ['Class', percentColumn('Cycles'), percentColumn('Instructions'), 'Chosen'],
    rows: [
      ...costs.map(({ name, cycles, instructions }) => [
        name,
        cycles,
        instructions,
        chosen.includes(name) ? 'yes' : 'no',
      ]),
      ['the chosen together', together.cycles, together.instructions, null],
    ],
  };
  if (chosen.length === 0) return [table, 'No class is cheap enough: this system does best without gop.'];
  const options = Object.entries({ ...settings, classes: chosen.join(',') }).map(
    ([name, value]) => `--set ${quoted(`gop.${name}=${value}`)}`,
  );
  return [table, `--with ${quoted([...subject.others, 'gop'].join(','))} ${options.join(' ')}`];
}
