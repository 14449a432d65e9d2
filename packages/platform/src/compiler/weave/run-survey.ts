import { forEachNode, type LinkSymbol } from '../ir/ir.js';
import { assemblyOf, lowerAssembly } from '../lower/assembly.js';
import { lowerRoutine } from '../lower/function.js';
import { Datum } from '../model/datum.js';
import { isRoutine, type Routine, sourceOf } from '../model/routine.js';
import type { Unit } from '../model/unit.js';
import { summarize } from '../source/diagnostic.js';
import { Survey } from './survey.js';

/** Lowers all that the entry reaches and throws the code away. The unit is of no further use. */
export function surveyProgram(unit: Unit, entry: Routine): Survey {
  const survey = (unit.survey = new Survey());
  const reached = new Set<LinkSymbol | undefined>([entry]);
  const visit = (symbol: LinkSymbol | undefined): void => {
    if (symbol instanceof Datum) {
      survey.reached.add(symbol.declaration);
      for (const { value } of symbol.items()) reached.add(value.symbol);
      reached.add(symbol.description.initializer?.());
    } else if (isRoutine(symbol)) {
      const template = assemblyOf(unit, symbol);
      if (template) {
        survey.noteBlocking(sourceOf(symbol));
        for (const { target } of lowerAssembly(unit, symbol, template).instructions) reached.add(target);
      } else
        forEachNode(lowerRoutine(unit, symbol), ({ args }) => args.forEach((argument) => reached.add(argument.symbol)));
    }
  };
  for (const symbol of reached) unit.attempt(() => visit(symbol));
  if (unit.errors.length > 0) throw summarize(unit.errors);
  survey.finish();
  return survey;
}
