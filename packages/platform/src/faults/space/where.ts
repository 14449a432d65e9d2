import { InputError, parseInteger, unknownName } from '../../support/index.js';
import type { Domain, Instance, System, SystemSymbol } from '../../system/index.js';
import { splitAtCommas } from '../spec/parse.js';

export type Mode = 'kernel' | 'monitor' | 'user' | 'idle';

const MODES = new Map<string, readonly Mode[]>([
  ['kernel', ['kernel']],
  ['monitor', ['monitor']],
  ['user', ['user']],
  ['idle', ['idle']],
  ['system', ['kernel', 'monitor']],
]);

/** What `--where` names: the union of all this. */
export interface Selection {
  readonly text: string;
  all: boolean;
  readonly modes: Mode[];
  readonly instances: Instance[];
  readonly domains: Domain[];
  readonly symbols: SystemSymbol[];
}

function symbolsNamed(system: System, name: string): readonly SystemSymbol[] {
  const { symbols, scenario, plugins } = system;
  const named = symbols.find(name);
  const found = named.length > 0 ? named : symbols.all.filter((symbol) => symbol.plugin === name);
  if (found.length === 0) {
    const things = [...scenario.instances, ...scenario.domains, ...plugins, ...symbols.all];
    throw unknownName('place', name, ['all', ...MODES.keys(), ...things.map((thing) => thing.name)]);
  }
  // A label in assembly has no size, and reaches to the next symbol or the end of its region.
  return found.map((symbol) => {
    if (symbol.size > 0) return symbol;
    const start = symbol.physicalAddress;
    const next = symbols.all.find((other) => other.physicalAddress > start)?.physicalAddress ?? Infinity;
    return { ...symbol, size: Math.min(next, system.regionAt(start)?.end ?? start) - start };
  });
}

/** A name means a mode, or else an instance, a domain, a symbol or a plugin. Commas join several. */
export function parseWhere(system: System, text: string): Selection {
  const names = splitAtCommas(text);
  if (names.length === 0) throw new InputError('the place for faults is empty');
  const selection: Selection = { text: names.join(), all: false, modes: [], instances: [], domains: [], symbols: [] };
  for (const name of names) {
    const modes = MODES.get(name);
    const instance = system.scenario.instances.find((candidate) => candidate.name === name);
    const domain = system.scenario.domains.find((candidate) => candidate.name === name);
    if (name === 'all') selection.all = true;
    else if (modes) selection.modes.push(...modes);
    else if (instance) selection.instances.push(instance);
    else if (domain) selection.domains.push(domain);
    else selection.symbols.push(...symbolsNamed(system, name));
  }
  return selection;
}

export interface Window {
  readonly from: number;
  readonly to: number;
}

/** `FROM..TO` or `all`. An end that is left out is that of `usual`. */
export function parseWindow(text: string | undefined, usual: Window, cycles: number): Window {
  if (text === undefined) return usual;
  if (text.trim() === 'all') return { from: 0, to: cycles };
  const ends = text.split('..').map((end, index) => (end.trim() ? parseInteger(end) : [usual.from, usual.to][index]));
  const [from, to] = ends;
  if (ends.length !== 2 || from === undefined || to === undefined || from < 0) {
    throw new InputError(`the window "${text}" must be FROM..TO in cycles, as in 1000..50_000, or all`);
  }
  if (from >= Math.min(to, cycles)) {
    throw new InputError(`the window "${text}" holds no cycle of the fault-free run, which takes ${cycles}`);
  }
  return { from, to: Math.min(to, cycles) };
}
