// Module-level variables and static fields. A `const` is a value where it can be; the rest is static data.
import { addressOf, isFloating, WORD_BYTES } from '../ir/ir.js';
import { constructAt, storageType } from '../lower/construct.js';
import { convert } from '../lower/convert.js';
import { inferredType, isStorage, tryPure } from '../lower/evaluate.js';
import { lowerExpression } from '../lower/expression.js';
import { Lowering } from '../lower/lowering.js';
import { storeValue } from '../lower/memory.js';
import type { Value } from '../lower/value.js';
import { fail, lazily } from '../source/diagnostic.js';
import { alignmentTag, hasModifier, hasTag, isImmutable, nameOf, unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { Datum, type DatumDescription, type Item, stringDatum } from './datum.js';
import { type Extent, scalarExtent, storageExtent } from './layout.js';
import { makeRoutine, type Routine } from './routine.js';
import { resolveType } from './type-nodes.js';
import { bytesOf, EMPTY_SCOPE, type FunctionType, type Type, VOID } from './types.js';
import { cached, type Unit } from './unit.js';

export type StaticDeclaration = TS.VariableDeclaration | TS.PropertyDeclaration;

export type StaticBinding =
  | { readonly kind: 'value'; readonly value: Value }
  /** Arithmetic on addresses that only the linker knows. It is computed wherever it is used. */
  | { readonly kind: 'formula'; readonly expression: TS.Expression; readonly type: Type | undefined }
  | { readonly kind: 'variable'; readonly datum: Datum; readonly type: Type };

export function staticName(declaration: StaticDeclaration): string {
  return (ts.isClassDeclaration(declaration.parent) ? `${nameOf(declaration.parent)}.` : '') + nameOf(declaration);
}

export function itemsOf({ type, words }: Value, offset: number): Item[] {
  return words.map((value, index) => ({
    offset: offset + index * WORD_BYTES,
    size: Math.min(bytesOf(type), WORD_BYTES),
    value,
  }));
}

export function initializerRoutine(name: string, at: TS.Node, generate: (cx: Lowering) => void): Routine {
  const signature = (): FunctionType => ({ kind: 'function', parameters: [], result: VOID });
  return makeRoutine({ name: `${name}.initialize`, at, scope: EMPTY_SCOPE, parameters: [], signature, generate });
}

export class Statics {
  private readonly bindings = new Map<StaticDeclaration, () => StaticBinding>();
  private readonly strings = new Map<string, Datum>();
  /** The data of each `table()`, for each specialisation of the code around it. */
  readonly tables = new Map<TS.Node, Map<string, Value>>();

  constructor(private readonly unit: Unit) {}

  /** Equal strings share an address, which is what `===` compares. */
  string(text: string, at: TS.Node): Datum {
    return cached(this.strings, text, () => stringDatum(text, at));
  }

  bindingOf(declaration: StaticDeclaration): StaticBinding {
    const cycle = 'this value depends on itself';
    return cached(this.bindings, declaration, () => lazily(declaration.name, cycle, () => this.bind(declaration)))();
  }

  private bind(declaration: StaticDeclaration): StaticBinding {
    const { initializer } = declaration;
    if (ts.isVariableDeclaration(declaration) && hasModifier(declaration.parent.parent, ts.SyntaxKind.DeclareKeyword)) {
      fail(declaration.name, 'there is nothing to link this with; use linkerSymbol() or option()');
    }
    const hook = this.unit.hooks.declaredBy(declaration);
    if (hook) return { kind: 'value', value: { type: { kind: 'hook', hook }, words: [] } };
    const annotated = declaration.type && resolveType(this.unit, declaration.type, EMPTY_SCOPE);
    if (initializer && isImmutable(declaration)) {
      if (isStorage(this.unit, initializer))
        return { kind: 'value', value: this.storage(declaration, initializer, annotated) };
      const value = tryPure(this.unit, initializer, annotated);
      if (value?.words.every(isFloating)) return { kind: 'value', value };
      if (value) return { kind: 'formula', expression: initializer, type: annotated };
    }
    const type =
      annotated ??
      inferredType(this.unit, initializer ?? fail(declaration.name, 'this variable needs a type'), EMPTY_SCOPE);
    return { kind: 'variable', datum: this.variable(declaration, type), type };
  }

  private variable(declaration: StaticDeclaration, type: Type): Datum {
    const { initializer } = declaration;
    const known = lazily(declaration.name, 'this value depends on itself', (): Item[] | undefined => {
      if (!initializer) return [];
      const value = tryPure(this.unit, initializer, type);
      return value?.words.every(isFloating) ? itemsOf(value, 0) : undefined;
    });
    const datum: Datum = this.datum(declaration, () => scalarExtent(type), {
      items: () => known() ?? [],
      initializer: () => {
        if (!initializer || known()) return undefined;
        return initializerRoutine(staticName(declaration), declaration.name, (cx) => {
          storeValue(cx, addressOf(datum), convert(cx, lowerExpression(cx, initializer, type), type, initializer));
        });
      },
    });
    return datum;
  }

  private storage(declaration: StaticDeclaration, initializer: TS.Expression, annotated: Type | undefined): Value {
    const scratch = Lowering.scratch(this.unit, EMPTY_SCOPE);
    const type = storageType(scratch, initializer, annotated);
    const object = type.kind === 'pointer' && type.objects ? type.element : type;
    const isZeroed = type.kind === 'pointer' && !type.objects;
    const datum: Datum = this.datum(declaration, () => storageExtent(type), {
      className: object.kind === 'class' ? object.name : undefined,
      initializer: () =>
        isZeroed
          ? undefined
          : initializerRoutine(staticName(declaration), declaration.name, (cx) =>
              constructAt(cx, addressOf(datum), unwrapped(initializer), type),
            ),
    });
    const value: Value = { type, words: [addressOf(datum)], exact: true };
    if (annotated) convert(scratch, value, annotated, initializer);
    return value;
  }

  private datum(declaration: StaticDeclaration, natural: () => Extent, rest: Partial<DatumDescription>): Datum {
    const extent = (): Extent => ({
      size: natural().size,
      alignment: Math.max(natural().alignment, alignmentTag(declaration)),
    });
    return new Datum(staticName(declaration), declaration, {
      ...rest,
      extent,
      persistent: hasTag(declaration, 'persistent'),
    });
  }
}
