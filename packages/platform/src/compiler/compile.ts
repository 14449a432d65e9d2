// The line of stages: check the sources, then for each program lower, optimise and emit what its entry reaches, and link.
import { InputError, unknownName } from '../support/index.js';
import { link } from './link/link.js';
import { reachFrom } from './link/reach.js';
import { fieldExtent } from './model/layout.js';
import type { Routine } from './model/routine.js';
import { Unit } from './model/unit.js';
import type { ClassReport, LoadOptions, Program, ProgramRequest, Sources } from './program.js';
import { compareText } from './source/modules.js';
import { SourceSet } from './source/source-set.js';
import { ts } from './source/typescript.js';
import { surveyProgram } from './weave/run-survey.js';
import { Weaving } from './weave/weaving.js';

const BASE_ALIGNMENT = 4;

function entryOf({ sources, request, routines }: Unit): Routine {
  const { entry, entryFunction = 'start' } = request;
  const exported = sources.exportsOf(sources.module(entry));
  const declaration = exported.get(entryFunction);
  if (declaration && ts.isFunctionDeclaration(declaration)) return routines.function(declaration, [], declaration);
  const functions = [...exported].filter(([, other]) => other && ts.isFunctionDeclaration(other)).map(([name]) => name);
  throw unknownName(`entry function of ${entry}:`, entryFunction, functions);
}

/** The classes whose layout the program depends on. */
function classReports(unit: Unit): ClassReport[] {
  return [...unit.classes.laidOut]
    .map((type) => {
      const { size, offsets, members } = type.layout();
      const fields = [...offsets].map(([field, offset]) => ({
        name: field.name,
        offset,
        size: fieldExtent(field).size,
      }));
      for (const [{ aspect, member }, offset] of members)
        fields.push({ name: aspect.name, offset, size: member.layout().size });
      fields.sort((a, b) => a.offset - b.offset);
      const { owner } = unit.moduleOf(type.declaration);
      return { name: type.name, size, owner, allocated: unit.classes.allocated.has(type), fields };
    })
    .sort((a, b) => compareText(a.name, b.name));
}

function compileProgram(sources: SourceSet, request: ProgramRequest): Program {
  const { baseAddress } = request;
  if (baseAddress !== baseAddress >>> 0 || baseAddress % BASE_ALIGNMENT !== 0) {
    throw new InputError(`the base address ${baseAddress} is not a 32-bit multiple of ${BASE_ALIGNMENT}`);
  }
  const unit = new Unit(sources, request);
  if (request.transforms?.length) {
    const first = new Unit(sources, request);
    unit.weaving = new Weaving(unit, surveyProgram(first, entryOf(first)));
  }
  const entry = entryOf(unit);
  const hooks = unit.hooks.report(unit.contents.statics);
  const linked = link(unit, entry, reachFrom(unit, entry));
  return { ...linked, hooks, classes: classReports(unit), warnings: [...unit.warnings].sort() };
}

/** Every stage recurses over the source. */
function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes('call stack')) throw error;
    throw new InputError('an expression or a chain of calls is nested too deeply to compile; split it up');
  }
}

export function checkSources(files: readonly string[], options: LoadOptions): Sources {
  const sources = withinStack(() => new SourceSet(files, options));
  return { files: sources.files, compile: (request) => withinStack(() => compileProgram(sources, request)) };
}
