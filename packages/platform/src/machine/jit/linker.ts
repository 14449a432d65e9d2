import { compileDispatcher, type Dispatcher } from './dispatcher.js';

const FIRST_TABLE_SLOTS = 64;

/**
 * The table through which translations call one another. V8 gives each instance its own copy of an imported table, and
 * never frees an instance while the table lives. So the table starts small, and is replaced, with new instances of the
 * same compiled modules, when it is too small or too many instances are dead.
 */
export class Linker {
  dispatch: Dispatcher;
  private readonly dispatcher: WebAssembly.Module;
  private readonly modules = new Map<number, WebAssembly.Module>();
  private table = new WebAssembly.Table({ element: 'anyfunc', initial: FIRST_TABLE_SLOTS, maximum: FIRST_TABLE_SLOTS });
  private deadInstances = 0;

  constructor(
    private readonly memory: WebAssembly.Memory,
    hasTransactions: boolean,
  ) {
    this.dispatcher = compileDispatcher(hasTransactions);
    this.dispatch = this.instantiate(this.dispatcher) as Dispatcher;
  }

  add(slot: number, module: WebAssembly.Module): void {
    this.modules.set(slot, module);
    if (slot >= this.table.length) this.relink(this.table.length * 2);
    else if (this.deadInstances > this.table.length) this.relink(this.table.length);
    else this.table.set(slot, this.instantiate(module));
  }

  remove(slot: number): void {
    if (this.modules.delete(slot)) this.deadInstances++;
  }

  private relink(slots: number): void {
    this.table = new WebAssembly.Table({ element: 'anyfunc', initial: slots, maximum: slots });
    this.deadInstances = 0;
    // Every instance first: filling the table updates them all, and is cheaper than copying a full one into each.
    const functions = [...this.modules].map(([slot, module]) => [slot, this.instantiate(module)] as const);
    this.dispatch = this.instantiate(this.dispatcher) as Dispatcher;
    for (const [slot, run] of functions) this.table.set(slot, run);
  }

  private instantiate(module: WebAssembly.Module): unknown {
    return new WebAssembly.Instance(module, { host: { memory: this.memory, table: this.table } }).exports.run;
  }
}
