// Where fields lie: a vtable pointer if the hierarchy has one, the base's fields, then the class's own, each at its
// natural alignment. Fields that a transform watches come first among those, each group followed by its member.
import { alignUp } from '../../support/numbers.js';
import { WORD_BYTES } from '../ir/ir.js';
import { fail } from '../source/diagnostic.js';
import { alignmentTag } from '../source/syntax.js';
import type { Part } from '../weave/weaving.js';
import type { ClassType, Field } from './class-type.js';
import { bytesOf, type PointerType, type Type } from './types.js';
import type { Unit } from './unit.js';

export const LARGEST_OBJECT_BYTES = 1 << 30;

export interface Extent {
  readonly size: number;
  readonly alignment: number;
}

export interface Layout extends Extent {
  /** Inherited fields too. */
  readonly offsets: ReadonlyMap<Field, number>;
  /** The offsets of the members that transforms have added. */
  readonly members: ReadonlyMap<Part, number>;
}

export function strideOf({ element, objects }: PointerType): number {
  return objects ? storageExtent(element).size : bytesOf(element);
}

export function scalarExtent(type: Type): Extent {
  return { size: bytesOf(type), alignment: Math.max(bytesOf(type), 1) };
}

/** The room for the object or array itself that a reference of this type points to. */
export function storageExtent(type: Type): Extent {
  if (type.kind === 'class') return type.layout();
  if (type.kind !== 'pointer') return scalarExtent(type);
  const { size, alignment } = type.objects ? storageExtent(type.element) : scalarExtent(type.element);
  return { size: size * (type.length ?? 0), alignment };
}

export function fieldExtent(field: Field): Extent {
  return field.embedded ? storageExtent(field.type()) : scalarExtent(field.type());
}

export function offsetOfField(field: Field): number {
  return field.holder.layout().offsets.get(field) ?? 0;
}

export function layOut(unit: Unit, type: ClassType): Layout {
  const base = type.base()?.layout();
  const header = unit.hierarchy.hasVtable(type.declaration) ? WORD_BYTES : 0;
  let size = base?.size ?? header;
  let alignment = Math.max(base?.alignment ?? header, alignmentTag(type.declaration));
  const [offsets, members] = [new Map(base?.offsets), new Map(base?.members)];
  const append = (extent: Extent, least: number): number => {
    const offset = alignUp(size, Math.max(extent.alignment, least));
    size = offset + extent.size;
    alignment = Math.max(alignment, extent.alignment, least);
    if (size > LARGEST_OBJECT_BYTES)
      fail(type.declaration.name ?? type.declaration, 'an object can take at most 1 GiB');
    return offset;
  };

  for (const part of unit.weaving?.partsOf(type) ?? []) {
    part.watched.forEach((watched, index) => {
      const field = type.fields.find(({ declaration }) => declaration === watched.declaration);
      if (field) offsets.set(field, append(watched, index === 0 ? WORD_BYTES : 1));
    });
    members.set(part, append(part.member.layout(), WORD_BYTES));
  }
  for (const field of type.fields.filter((each) => !offsets.has(each))) {
    const [extent, original] = [fieldExtent(field), field.original()];
    if (original !== field && (field.embedded || original.embedded || fieldExtent(original).size !== extent.size)) {
      fail(field.declaration.name, 'a field that is declared again must keep its size, and neither can be embedded');
    }
    offsets.set(field, original === field ? append(extent, alignmentTag(field.declaration)) : offsetOfField(original));
  }
  unit.classes.laidOut.add(type);
  return { size: alignUp(size, alignment), alignment, offsets, members };
}
