// The specialisations of classes in one program, and their vtables.
import { addressOf, WORD_BYTES } from '../ir/ir.js';
import { isCallableAs } from '../lower/convert.js';
import { fail } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';
import { ClassType } from './class-type.js';
import { Datum, type Item } from './datum.js';
import { bindTypeParameters } from './type-nodes.js';
import { EMPTY_SCOPE, scopeKey, type Type } from './types.js';
import { cached, LONGEST_SPECIALIZED_NAME, type Unit } from './unit.js';

export class Classes {
  readonly laidOut = new Set<ClassType>();
  readonly allocated = new Set<ClassType>();
  private count = 0;
  private readonly specializations = new Map<TS.ClassDeclaration, Map<string, ClassType>>();
  private readonly vtables = new Map<ClassType, Datum>();

  constructor(private readonly unit: Unit) {}

  specialize(declaration: TS.ClassDeclaration, typeArguments: readonly (Type | undefined)[], at: TS.Node): ClassType {
    const scope = bindTypeParameters(this.unit, declaration.typeParameters, typeArguments, EMPTY_SCOPE, at);
    return cached(
      cached(this.specializations, declaration, () => new Map()),
      scopeKey(scope),
      () => {
        const type = new ClassType(this.unit, this.count++, declaration, scope);
        if (type.name.length > LONGEST_SPECIALIZED_NAME)
          fail(at, 'these type arguments grow without end; use a fixed type');
        return type;
      },
    );
  }

  vtableOf(type: ClassType): Datum {
    return cached(this.vtables, type, () => {
      const slots = this.unit.hierarchy.slotsOf(type.declaration);
      return new Datum(`${type.name}.vtable`, type.declaration, {
        readOnly: true,
        extent: () => ({ size: slots.length * WORD_BYTES, alignment: WORD_BYTES }),
        items: () => slots.map((key, index) => this.vtableEntry(type, key, index)),
      });
    });
  }

  /** Callers go by the signature of whichever base they know, so every one of them must suit the implementation. */
  private vtableEntry(type: ClassType, key: string, index: number): Item {
    const versions = type.lineage().flatMap((ancestor) => ancestor.findMethod(key) ?? []);
    const generic = versions.find(({ declaration }) => declaration.typeParameters);
    if (generic)
      fail(generic.declaration.name, 'a generic method cannot be virtual; move the type parameter to the class');
    const [own, ...inherited] = versions.map((method) => this.unit.routines.method(method, []));
    for (const base of inherited) {
      if (!isCallableAs(own.signature(), base.signature()))
        fail(own.at, `these types differ from those of ${base.name}`);
      base.parameters.forEach(({ initializer }, position) => {
        const mine = own.parameters[position];
        if (mine && initializer && mine.initializer?.getText() !== initializer.getText()) {
          fail(mine, `an override must repeat the default value of ${base.name}`);
        }
      });
    }
    return { offset: index * WORD_BYTES, size: WORD_BYTES, value: addressOf(own) };
  }
}
