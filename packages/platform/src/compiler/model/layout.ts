// Where fields lie: a vtable pointer if the hierarchy has one, the base's fields, then the class's own, each at its
// natural alignment.
import { alignUp } from '../elf/byte-writer.js';
import { WORD_BYTES } from '../ir/ir.js';
import { fail } from '../source/diagnostic.js';
import { alignmentTag } from '../source/syntax.js';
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
  const base = type.base();
  const header = unit.hierarchy.hasVtable(type.declaration) ? WORD_BYTES : 0;
  let { size, alignment } = base?.layout() ?? { size: header, alignment: header };
  const offsets = new Map(base?.layout().offsets);
  alignment = Math.max(alignment, alignmentTag(type.declaration));
  for (const field of type.fields) {
    const extent = fieldExtent(field);
    const inherited = field.name.startsWith('#') ? undefined : base?.findField(field.name);
    if (inherited) {
      if (field.embedded || inherited.embedded || fieldExtent(inherited).size !== extent.size) {
        fail(field.declaration.name, 'a field that is declared again must keep its size, and neither can be embedded');
      }
      offsets.set(field, offsetOfField(inherited));
      continue;
    }
    const fieldAlignment = Math.max(extent.alignment, alignmentTag(field.declaration));
    offsets.set(field, alignUp(size, fieldAlignment));
    size = alignUp(size, fieldAlignment) + extent.size;
    alignment = Math.max(alignment, fieldAlignment);
    if (size > LARGEST_OBJECT_BYTES) fail(field.declaration.name, 'an object can take at most 1 GiB');
  }
  unit.classes.laidOut.add(type);
  return { size: alignUp(size, alignment), alignment, offsets };
}
