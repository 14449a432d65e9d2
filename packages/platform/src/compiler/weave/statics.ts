// Watched static fields keep their own symbols, and the linker lays them side by side before their member.
import { addressOf, WORD_BYTES } from '../ir/ir.js';
import { Datum } from '../model/datum.js';
import { initializerRoutine, type StaticDeclaration } from '../model/statics.js';
import type { Unit } from '../model/unit.js';
import { nameOf } from '../source/syntax.js';
import type { TS } from '../source/typescript.js';
import { advise, constructMember } from './advice.js';
import { type Candidate, kindOf, type Part } from './weaving.js';

/** The writable data, if the declaration has any of its own. */
export function ownDatum(unit: Unit, declaration: StaticDeclaration): Datum | undefined {
  const binding = unit.statics.bindingOf(declaration);
  const datum =
    binding.kind === 'variable' ? binding.datum : binding.kind === 'value' ? binding.value.words[0]?.symbol : undefined;
  return datum instanceof Datum && datum.declaration === declaration && !datum.description.readOnly ? datum : undefined;
}

export function staticCandidates(unit: Unit, fields: readonly StaticDeclaration[]): Candidate[] {
  return fields.flatMap((declaration) => {
    const [binding, datum] = [unit.statics.bindingOf(declaration), ownDatum(unit, declaration)];
    if (!datum || datum.description.persistent || datum.description.extent().size === 0) return [];
    return [
      {
        ...datum.description.extent(),
        declaration,
        kind: binding.kind === 'value' ? kindOf(binding.value.type, true) : 'scalar',
      },
    ];
  });
}

/** Makes the member. It is constructed before all other static data, and advised once all of that is. */
export function groupStatics(unit: Unit, declaration: TS.ClassDeclaration, part: Part): Datum {
  const name = `${nameOf(declaration)}.${part.aspect.name}`;
  const member: Datum = new Datum(name, declaration, {
    className: part.member.name,
    extent: () => ({ size: part.member.layout().size, alignment: WORD_BYTES }),
    initializer: () => initializerRoutine(name, declaration, (cx) => constructMember(cx, part, addressOf(member))),
    finisher: () => initializerRoutine(name, declaration, (cx) => advise(cx, part, undefined, 'afterConstruction')),
  });
  const group = [
    ...part.watched.flatMap((field) => ownDatum(unit, field.declaration as StaticDeclaration) ?? []),
    member,
  ];
  for (const datum of group) datum.group = group;
  return member;
}
