import type { LinkSymbol } from '../ir/ir.js';
import type { Lowering } from '../lower/lowering.js';
import type { Value } from '../lower/value.js';
import type { TS } from '../source/typescript.js';
import type { ClassType } from './class-type.js';
import type { FunctionType, Scope } from './types.js';

export interface RoutineDescription {
  readonly name: string;
  /** Where diagnostics and line rows point. */
  readonly at: TS.Node;
  readonly declaration?: TS.FunctionLikeDeclaration;
  readonly scope: Scope;
  /** The class of `this`, which is passed before the parameters. */
  readonly receiver?: ClassType;
  readonly parameters: readonly TS.ParameterDeclaration[];
  /** Where default values are read, if not in `scope`: an implicit constructor takes its base's parameters. */
  readonly parameterScope?: Scope;
  readonly signature: () => FunctionType;
  readonly inlining?: 'always' | 'never';
  readonly constructs?: boolean;
  /** A copy of a method for callers that have run its advice already. */
  readonly isInner?: boolean;
  /** Emits the body. */
  readonly generate: (cx: Lowering, args: Value[]) => void;
}

/** One specialisation of a function, method, accessor, constructor or arrow function, or code that the compiler adds. */
export interface Routine extends RoutineDescription, LinkSymbol {
  readonly kind: 'routine';
}

export function makeRoutine(description: RoutineDescription): Routine {
  return { ...description, kind: 'routine', distinct: true };
}

/** What all specialisations of the routine have in common. */
export function sourceOf({ declaration, at }: Routine): TS.Node {
  return declaration ?? at;
}

export function isRoutine(symbol: LinkSymbol | undefined): symbol is Routine {
  return symbol !== undefined && 'kind' in symbol && symbol.kind === 'routine';
}
