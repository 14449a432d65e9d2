// Type arguments are inferred by matching a signature, read with variables for its type parameters, against a call.
import type { TS } from '../source/typescript.js';
import type { ClassType } from './class-type.js';
import type { Type } from './types.js';

export function hasVariables(type: Type): boolean {
  if (type.kind === 'class') return type.typeArguments.some(hasVariables);
  if (type.kind === 'pointer') return hasVariables(type.element);
  if (type.kind === 'function') return type.parameters.some(hasVariables) || hasVariables(type.result);
  return type.kind === 'variable';
}

export class Inference {
  readonly variables: readonly Type[];
  private readonly found = new Map<TS.Declaration, Type>();

  constructor(private readonly parameters: readonly TS.TypeParameterDeclaration[]) {
    this.variables = parameters.map((declaration) => ({ kind: 'variable', declaration }));
  }

  /** One type for each parameter, or `undefined` where nothing has matched. */
  get results(): (Type | undefined)[] {
    return this.parameters.map((parameter) => this.found.get(parameter));
  }

  /** The first match of a variable wins, except that a base class replaces a class derived from it. */
  match(pattern: Type, actual: Type): void {
    if (pattern.kind === 'variable') {
      const earlier = this.found.get(pattern.declaration);
      const widens = earlier?.kind === 'class' && actual.kind === 'class' && earlier.derivesFrom(actual);
      if ((earlier && !widens) || actual.kind === 'null' || actual.kind === 'never') return;
      const type = actual.kind === 'pointer' ? { ...actual, length: undefined } : actual;
      this.found.set(pattern.declaration, type);
    } else if (pattern.kind === 'pointer' && actual.kind === 'pointer') this.match(pattern.element, actual.element);
    else if (pattern.kind === 'function' && actual.kind === 'function') {
      pattern.parameters
        .slice(0, actual.parameters.length)
        .forEach((type, i) => this.match(type, actual.parameters[i]));
      this.match(pattern.result, actual.result);
    } else if (pattern.kind === 'class' && actual.kind === 'class') this.matchClasses(pattern, actual);
  }

  private matchClasses(pattern: ClassType, actual: ClassType): void {
    for (const side of pattern.lineage()) {
      const other = actual.lineage().find(({ declaration }) => declaration === side.declaration);
      if (other)
        return side.typeArguments.forEach((argument, index) => this.match(argument, other.typeArguments[index]));
    }
  }
}
