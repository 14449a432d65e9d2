// Compiles what the entry reaches, and nothing else. References are read from the final instructions, so whatever
// the optimiser drops takes its callees and data with it.
import { addressOf, type Body, type LinkSymbol } from '../ir/ir.js';
import { assemblyOf, lowerAssembly } from '../lower/assembly.js';
import { lowerRoutine } from '../lower/function.js';
import { emitCall } from '../lower/invoke.js';
import { Datum } from '../model/datum.js';
import { isRoutine, type Routine } from '../model/routine.js';
import { initializerRoutine } from '../model/statics.js';
import { VOID } from '../model/types.js';
import type { Unit } from '../model/unit.js';
import { inlineCost, type InlinePolicy } from '../optimize/inline.js';
import { optimize, prepare } from '../optimize/optimize.js';
import { type Code, emitFunction } from '../riscv/emit.js';
import { fail, summarize } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';

/** In instructions, beyond those that pass the arguments. */
const LARGEST_INLINED_COST = 8;

export interface Reached {
  /** Each function with the symbol by which it is called. */
  readonly functions: Map<LinkSymbol, { readonly routine: Routine; readonly code: Code }>;
  readonly data: Set<Datum>;
}

export function inSourceOrder(unit: Unit, a: TS.Node, b: TS.Node): number {
  return unit.moduleOf(a).index - unit.moduleOf(b).index || a.pos - b.pos;
}

class Reach implements Reached {
  readonly functions: Reached['functions'] = new Map();
  readonly data = new Set<Datum>();
  private readonly symbols = new Set<LinkSymbol>();
  private readonly pending: LinkSymbol[] = [];
  /** `undefined` while a body is being optimised, or if it has mistakes. */
  private readonly bodies = new Map<Routine, Body | undefined>();
  /** The code that static data needs before its first use. */
  private readonly initializers = [] as { datum: Datum; routine: Routine; phase: number }[];
  private readonly optimized: boolean;

  constructor(private readonly unit: Unit) {
    this.optimized = unit.request.optimize ?? true;
  }

  private readonly inlinePolicy: InlinePolicy = ({ args }) => {
    const { symbol, value } = args[0];
    if (!isRoutine(symbol) || value !== 0 || symbol.inlining === 'never' || assemblyOf(this.unit, symbol))
      return undefined;
    const body = this.bodyOf(symbol);
    if (!body || symbol.inlining === 'always') return body;
    // What never returns is rarely run, and its name is what a person looks for.
    return symbol.signature().result.kind !== 'never' && inlineCost(body) <= LARGEST_INLINED_COST + args.length
      ? body
      : undefined;
  };

  private bodyOf(routine: Routine): Body | undefined {
    if (this.bodies.has(routine)) return this.bodies.get(routine);
    this.bodies.set(routine, undefined);
    const { unit } = this;
    const errors = unit.errors.length;
    const body = unit.attempt(() => lowerRoutine(unit, routine));
    if (!body) return undefined;
    if (unit.errors.length > errors) {
      // The body is not whole, but what it calls may have mistakes worth reporting now.
      for (const { nodes } of body.blocks)
        for (const { args } of nodes) for (const { symbol } of args) this.add(symbol);
      return undefined;
    }
    if (this.optimized) optimize(body, this.inlinePolicy);
    else prepare(body);
    this.bodies.set(routine, body);
    return body;
  }

  add(symbol: LinkSymbol | undefined): void {
    if (!symbol || this.symbols.has(symbol)) return;
    this.symbols.add(symbol);
    this.pending.push(symbol);
  }

  private codeOf(routine: Routine): Code | undefined {
    const template = assemblyOf(this.unit, routine);
    if (template) return lowerAssembly(this.unit, routine, template);
    const body = this.bodyOf(routine);
    return body && emitFunction(body, this.optimized);
  }

  private visitRoutine(routine: Routine, symbol: LinkSymbol = routine): void {
    const code = this.codeOf(routine);
    if (!code) return;
    this.functions.set(symbol, { routine, code });
    for (const { target } of code.instructions) this.add(target);
  }

  private visitDatum(datum: Datum): void {
    this.data.add(datum);
    datum.description.extent();
    for (const { value } of datum.items()) this.add(value.symbol);
    for (const neighbour of datum.group ?? []) this.add(neighbour);
    const { initializer, finisher } = datum.description;
    this.addInitializer(datum, initializer?.(), finisher ? -1 : 0);
    this.addInitializer(datum, finisher?.(), 1);
  }

  private addInitializer(datum: Datum, routine: Routine | undefined, phase: number): void {
    const body = routine && this.bodyOf(routine);
    if (!body || (body.blocks.length === 1 && body.blocks[0].nodes.length === 0)) return;
    this.initializers.push({ datum, routine, phase });
    // Its code is inlined into `initializeStatics` later, but what that refers to is needed now.
    for (const { target } of emitFunction(body, false).instructions) this.add(target);
  }

  drain(): void {
    for (let symbol = this.pending.pop(); symbol; symbol = this.pending.pop()) {
      const next = symbol;
      this.unit.attempt(() =>
        isRoutine(next) ? this.visitRoutine(next) : next instanceof Datum && this.visitDatum(next),
      );
    }
  }

  writeInitializers(symbol: LinkSymbol, persistent: boolean, at: TS.Node): void {
    const wanted = this.initializers
      .filter(({ datum }) => (datum.description.persistent ?? false) === persistent)
      .sort((a, b) => a.phase - b.phase || inSourceOrder(this.unit, a.datum.declaration, b.datum.declaration))
      .map(({ routine }) => routine);
    if (!this.symbols.has(symbol)) {
      if (wanted.length > 0)
        fail(wanted[0].at, `this needs code to initialise it, but the program never calls ${symbol.name}()`);
      return;
    }
    const routine = initializerRoutine(symbol.name, at, (cx) => {
      for (const initializer of wanted) emitCall(cx, addressOf(initializer), [], VOID);
    });
    this.visitRoutine(routine, symbol);
  }
}

export function reachFrom(unit: Unit, entry: Routine): Reached {
  const reach = new Reach(unit);
  reach.add(entry);
  reach.drain();
  if (unit.errors.length === 0) {
    reach.writeInitializers(unit.initializers.reset, false, entry.at);
    reach.writeInitializers(unit.initializers.persistent, true, entry.at);
    reach.drain();
  }
  if (unit.errors.length > 0) throw summarize(unit.errors);
  return reach;
}
