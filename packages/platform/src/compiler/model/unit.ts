// One program while it is compiled. Nothing in it is computed before reachable code asks for it.
import type { LinkSymbol } from '../ir/ir.js';
import { PLATFORM_OWNER, type ProgramRequest, SECTION_NAMES } from '../program.js';
import { CompileError } from '../source/diagnostic.js';
import { type Module, orderModules } from '../source/modules.js';
import type { SourceSet } from '../source/source-set.js';
import type { TS } from '../source/typescript.js';
import type { Survey } from '../weave/survey.js';
import type { Weaving } from '../weave/weaving.js';
import { Classes } from './classes.js';
import { Enums } from './enums.js';
import { Hierarchy } from './hierarchy.js';
import { Hooks } from './hooks.js';
import { type ModuleContents, scanModules } from './module-scan.js';
import { Routines } from './routines.js';
import { Statics } from './statics.js';

/** Generics that instantiate themselves with ever larger types end here. */
export const LONGEST_SPECIALIZED_NAME = 400;

export function cached<K, V>(table: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = make()));
  return value;
}

export class Unit {
  readonly contents: ModuleContents;
  readonly hierarchy: Hierarchy;
  readonly hooks: Hooks;
  readonly classes: Classes = new Classes(this);
  readonly enums: Enums = new Enums(this);
  readonly routines: Routines = new Routines(this);
  readonly statics: Statics = new Statics(this);
  readonly errors: string[] = [];
  readonly warnings = new Set<string>();
  readonly linkerSymbols: ReadonlyMap<string, LinkSymbol> = new Map(
    [...SECTION_NAMES.flatMap((section) => [`${section}Start`, `${section}End`]), 'end'].map((name) => [
      name,
      { name },
    ]),
  );
  /** Their code is written last, once all reachable data is known. */
  readonly initializers: Readonly<Record<'reset' | 'persistent', LinkSymbol>> = {
    reset: { name: 'initializeStatics' },
    persistent: { name: 'initializePersistentStatics' },
  };
  /** Set in the first of the two units of a program with transforms, and `weaving` in the second. */
  survey: Survey | undefined;
  weaving: Weaving | undefined;
  private readonly modules: ReadonlyMap<TS.SourceFile, Module>;

  constructor(
    readonly sources: SourceSet,
    readonly request: ProgramRequest,
  ) {
    this.modules = orderModules(sources, request);
    this.contents = scanModules(this.modules.keys());
    this.hierarchy = new Hierarchy(sources, this.contents.classes);
    this.hooks = new Hooks(this, this.contents.sites);
  }

  moduleOf(node: TS.Node): Module {
    return this.modules.get(node.getSourceFile()) ?? { index: this.modules.size, owner: PLATFORM_OWNER };
  }

  /** Notes a mistake in the source and goes on, so that one build reports several. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      this.errors.push(error.message);
      return undefined;
    }
  }
}
