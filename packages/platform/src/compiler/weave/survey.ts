// What a first lowering, without transforms, finds out about a program. Facts are kept by declaration, so they hold
// for all specialisations and carry over to the second lowering.
import { cached } from '../model/unit.js';
import type { TS } from '../source/typescript.js';

export type Use = 'read' | 'write';

export class FunctionFacts {
  /** The fields of its own object and class that it uses. A root class stands for its vtable pointer. */
  readonly uses = new Map<TS.Node, Use>();
  /** Direct calls on its own object or class. */
  readonly ownCalls = new Set<TS.Node>();
  /** It hands the address of its own object to a function, which may free it. */
  givesItselfAway = false;

  note(field: TS.Node, use: Use): void {
    if (this.uses.get(field) !== 'write') this.uses.set(field, use);
  }
}

export class Survey {
  readonly escapes = new Map<TS.Node, Set<TS.Node>>();
  readonly outsideUses = new Map<TS.Node, Map<TS.Node, Use>>();
  /** The classes whose constructors, and the static data that, reachable code refers to. */
  readonly reached = new Set<TS.Node>();
  private readonly functions = new Map<TS.Node, FunctionFacts>();
  private readonly callers = new Map<TS.Node, Set<TS.Node>>();
  private readonly blocking = new Set<TS.Node>();

  factsOf(declaration: TS.Node): FunctionFacts {
    return cached(this.functions, declaration, () => new FunctionFacts());
  }

  noteCall(caller: TS.Node, callee: TS.Node): void {
    cached(this.callers, callee, () => new Set()).add(caller);
  }

  noteBlocking(declaration: TS.Node): void {
    this.blocking.add(declaration);
  }

  /** Once everything is noted. */
  finish(): void {
    for (const callee of this.blocking) for (const caller of this.callers.get(callee) ?? []) this.blocking.add(caller);
  }

  mayBlock(declaration: TS.Node): boolean {
    return this.blocking.has(declaration);
  }

  /** What a method uses, with the calls on its own object that it can make without letting go of it. */
  summaryOf(declaration: TS.Node): FunctionFacts {
    const summary = new FunctionFacts();
    const methods = new Set([declaration]);
    for (const method of methods) {
      const facts = this.factsOf(method);
      facts.ownCalls.forEach((callee) => methods.add(callee));
      summary.givesItselfAway ||= facts.givesItselfAway;
      if (method === declaration || !this.mayBlock(method))
        facts.uses.forEach((use, field) => summary.note(field, use));
    }
    return summary;
  }
}
