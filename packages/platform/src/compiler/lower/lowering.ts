// Lowering types an expression and emits its IR in one walk. Constants need no evaluator of their own: they are
// lowered into a scratch body, and the builder folds them.
import { Builder } from '../ir/builder.js';
import type { Block, Node } from '../ir/ir.js';
import type { ClassType } from '../model/class-type.js';
import type { Routine } from '../model/routine.js';
import { resolveType } from '../model/type-nodes.js';
import { type Scope, type Type, wordsOf } from '../model/types.js';
import type { Unit } from '../model/unit.js';
import type { TS } from '../source/typescript.js';
import type { Session } from '../weave/sessions.js';
import type { FunctionFacts } from '../weave/survey.js';
import { type Value, zeroOf } from './value.js';

export interface Variable {
  readonly type: Type;
  readonly variables: readonly number[];
  readonly exact?: boolean;
}

/** A statement that `break` or `continue` can leave. */
export interface JumpTarget {
  readonly labels: readonly string[];
  readonly breakTo: Block;
  readonly continueTo?: Block;
  /** A block that only a `break` with its label leaves. */
  readonly labelOnly?: boolean;
}

/** The state of lowering one function. */
export class Lowering {
  /** A local that is a constant is bound to its value. */
  readonly locals = new Map<TS.Declaration, Value | Variable>();
  readonly targets: JumpTarget[] = [];
  self: Value | undefined;
  routine: Routine | undefined;
  /** For transforms: what the survey notes about this function, and then the advice that it has run. */
  facts: FunctionFacts | undefined;
  session: Session | undefined;
  /** The last mistake in a declaration, which any use of the name repeats in place of a misleading one. */
  readonly failures = new Map<TS.Declaration, unknown>();

  /** With `typesOnly` the code will be thrown away, so nothing asks for a layout, which may be in the making. */
  constructor(
    readonly unit: Unit,
    readonly scope: Scope,
    readonly ir = new Builder(),
    readonly typesOnly = false,
  ) {}

  static scratch(unit: Unit, scope: Scope, receiver?: ClassType, typesOnly = false): Lowering {
    const cx = new Lowering(unit, scope, new Builder(), typesOnly);
    cx.self = receiver && { type: receiver, words: [cx.ir.emit('param', [])] };
    return cx;
  }

  /** A lowering with the same names whose code goes nowhere. */
  aside(typesOnly: boolean): Lowering {
    const cx = new Lowering(this.unit, this.scope, new Builder(), typesOnly);
    cx.self = this.self;
    cx.routine = this.routine;
    this.locals.forEach((binding, declaration) => cx.locals.set(declaration, binding));
    return cx;
  }

  /** A lowering for source from elsewhere, such as a default value, whose code goes here. */
  within(scope: Scope, self?: Value): Lowering {
    const cx = new Lowering(this.unit, scope, this.ir, this.typesOnly);
    cx.self = self;
    cx.routine = this.routine;
    return cx;
  }

  type(node: TS.TypeNode): Type {
    return resolveType(this.unit, node, this.scope);
  }

  /** Attributes the code that follows to the line of `node`. */
  at(node: TS.Node): void {
    this.ir.position = this.unit.sources.positionOf(node);
  }

  newVariable(type: Type, exact?: boolean): Variable {
    return { type, exact, variables: Array.from({ length: wordsOf(type) }, () => this.ir.newVariable()) };
  }

  read({ type, variables, exact }: Variable): Value {
    return { type, exact, words: variables.map((variable): Node => this.ir.get(variable)) };
  }

  write({ type, variables }: Variable, value: Value = zeroOf(type)): void {
    variables.forEach((variable, index) => this.ir.set(variable, value.words[index]));
  }

  declare(declaration: TS.Declaration, value: Value): void {
    const variable = this.newVariable(value.type);
    this.write(variable, value);
    this.locals.set(declaration, variable);
  }
}
