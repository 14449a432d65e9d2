// A class with its type arguments filled in. Everything about it is worked out on demand, since classes refer to
// one another in cycles.
import { fieldType, isStorage } from '../lower/evaluate.js';
import { fail, lazily } from '../source/diagnostic.js';
import { isImmutable, isStatic, nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { baseClause, type Method } from './hierarchy.js';
import { type Layout, layOut } from './layout.js';
import { resolveType } from './type-nodes.js';
import { type Scope, type Type, typeName } from './types.js';
import type { Unit } from './unit.js';

export type FieldDeclaration = TS.PropertyDeclaration | TS.ParameterDeclaration;

export interface Field {
  readonly name: string;
  readonly holder: ClassType;
  readonly declaration: FieldDeclaration;
  /** The object or array lies inside its holder. */
  readonly embedded: boolean;
  readonly type: () => Type;
  /** Itself, or the base's field that it declares again. */
  readonly original: () => Field;
}

export interface FoundMethod {
  readonly holder: ClassType;
  readonly declaration: Method;
}

function fieldDeclarations(declaration: TS.ClassDeclaration): FieldDeclaration[] {
  return declaration.members.flatMap((member): FieldDeclaration[] => {
    if (ts.isPropertyDeclaration(member)) return isStatic(member) ? [] : [member];
    if (!ts.isConstructorDeclaration(member)) return [];
    return member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member));
  });
}

export class ClassType {
  readonly kind = 'class';
  readonly name: string;
  readonly typeArguments: readonly Type[];
  /** Its own, in the order of their declarations. */
  readonly fields: readonly Field[];
  readonly base: () => ClassType | undefined;
  readonly layout: () => Layout;

  constructor(
    private readonly unit: Unit,
    readonly id: number,
    readonly declaration: TS.ClassDeclaration,
    readonly scope: Scope,
  ) {
    const at = declaration.name ?? declaration;
    this.typeArguments = [...scope.values()];
    this.name = nameOf(declaration) + (scope.size > 0 ? `<${this.typeArguments.map(typeName).join(',')}>` : '');
    this.fields = fieldDeclarations(declaration).map((field) => this.makeField(field));
    this.layout = lazily(at, `${this.name} would contain itself; hold a reference instead`, () => layOut(unit, this));
    this.base = lazily(at, 'this class extends itself', () => {
      const clause = baseClause(declaration);
      const base = clause && resolveType(unit, clause, scope);
      return base?.kind === 'class' ? base : undefined;
    });
  }

  private makeField(declaration: FieldDeclaration): Field {
    const initializer = ts.isPropertyDeclaration(declaration) ? declaration.initializer : undefined;
    const field: Field = {
      name: nameOf(declaration),
      holder: this,
      declaration,
      original: () => (field.name.startsWith('#') ? field : (this.base()?.findField(field.name)?.original() ?? field)),
      embedded: isImmutable(declaration) && initializer !== undefined && isStorage(this.unit, initializer),
      type: lazily(declaration.name, 'the type of this field depends on itself; annotate it', () => {
        if (declaration.questionToken)
          fail(declaration.name, 'there is no "undefined"; write "T | null", or give it a value');
        return fieldType(this.unit, field);
      }),
    };
    return field;
  }

  /** Itself, then its bases. */
  lineage(): ClassType[] {
    return [this, ...(this.base()?.lineage() ?? [])];
  }

  derivesFrom(other: ClassType): boolean {
    return this.lineage().includes(other);
  }

  findField(name: string): Field | undefined {
    return this.fields.find((field) => field.name === name) ?? this.base()?.findField(name);
  }

  findMethod(key: string): FoundMethod | undefined {
    const declaration = this.unit.hierarchy.methodsOf(this.declaration).get(key);
    return declaration ? { holder: this, declaration } : this.base()?.findMethod(key);
  }
}
