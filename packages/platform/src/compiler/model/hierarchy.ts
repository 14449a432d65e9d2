// Which methods are virtual. The whole program is known, so only those that are abstract or overridden are.
import { fail } from '../source/diagnostic.js';
import type { SourceSet } from '../source/source-set.js';
import { hasModifier, isStatic, nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';

export type Method = TS.MethodDeclaration | TS.AccessorDeclaration;

/** A method's name, with `get` or `set` before that of an accessor. */
export function methodKey(method: Method): string {
  return `${ts.isGetAccessor(method) ? 'get ' : ts.isSetAccessor(method) ? 'set ' : ''}${nameOf(method)}`;
}

export function isAbstract(node: TS.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.AbstractKeyword);
}

export function baseClause(declaration: TS.ClassDeclaration): TS.ExpressionWithTypeArguments | undefined {
  return declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
}

interface Entry {
  readonly methods: Map<string, Method>;
  /** The keys that some class below declares again. */
  readonly overridden: Set<string>;
  /** On a root: whether any class at or below it has a virtual method. */
  dispatches: boolean;
}

export class Hierarchy {
  private readonly entries = new Map<TS.ClassDeclaration, Entry>();

  constructor(
    private readonly sources: SourceSet,
    readonly declarations: readonly TS.ClassDeclaration[],
  ) {
    for (const declaration of declarations) {
      const methods = declaration.members.filter((member) => ts.isMethodDeclaration(member) || ts.isAccessor(member));
      const keyed = methods.filter((method) => !isStatic(method)).map((method) => [methodKey(method), method] as const);
      this.entries.set(declaration, { methods: new Map(keyed), overridden: new Set(), dispatches: false });
    }
    for (const [declaration, own] of this.entries) {
      const ancestors = this.ancestorsOf(declaration).map((ancestor) => this.entry(ancestor));
      for (const [key, method] of own.methods) {
        if (key.includes('#')) continue;
        for (const ancestor of ancestors) ancestor.overridden.add(key);
        if (isAbstract(method) || ancestors.some(({ methods }) => methods.has(key)))
          (ancestors.at(-1) ?? own).dispatches = true;
      }
    }
  }

  private entry(declaration: TS.ClassDeclaration): Entry {
    return (
      this.entries.get(declaration) ?? fail(declaration.name ?? declaration, 'a class must be declared at module level')
    );
  }

  /** The nearest first. */
  ancestorsOf(declaration: TS.ClassDeclaration): TS.ClassDeclaration[] {
    const clause = baseClause(declaration);
    if (!clause) return [];
    const base = this.sources.valueOf(clause.expression);
    if (!base || !ts.isClassDeclaration(base))
      return fail(clause, 'a class can extend only another class of the program, by name');
    return [base, ...this.ancestorsOf(base)];
  }

  methodsOf(declaration: TS.ClassDeclaration): ReadonlyMap<string, Method> {
    return this.entry(declaration).methods;
  }

  isOverriddenBelow(declaration: TS.ClassDeclaration, key: string): boolean {
    return this.entry(declaration).overridden.has(key);
  }

  overridesBelow(declaration: TS.ClassDeclaration, key: string): Method[] {
    return this.descendantsOf(declaration).flatMap((descendant) => this.methodsOf(descendant).get(key) ?? []);
  }

  descendantsOf(declaration: TS.ClassDeclaration): TS.ClassDeclaration[] {
    return this.declarations.filter((other) => this.ancestorsOf(other).includes(declaration));
  }

  hasVtable(declaration: TS.ClassDeclaration): boolean {
    return this.entry(this.ancestorsOf(declaration).at(-1) ?? declaration).dispatches;
  }

  /** The keys of the vtable's entries. A base's entries come first. */
  slotsOf(declaration: TS.ClassDeclaration): string[] {
    const lineage = [declaration, ...this.ancestorsOf(declaration)].reverse().map((member) => this.entry(member));
    const keys = lineage.flatMap(({ methods, overridden }) =>
      [...methods].filter(([key, method]) => overridden.has(key) || isAbstract(method)).map(([key]) => key),
    );
    return [...new Set(keys)];
  }
}
