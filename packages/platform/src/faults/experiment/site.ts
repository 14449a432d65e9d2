import { REGISTER_NAMES, type HartView, type Machine } from '../../machine/index.js';
import type { System, SystemSymbol } from '../../system/index.js';
import { LineTable } from '../dwarf/line-table.js';
import type { ArmedFault } from './arm.js';
import type { Site } from './result.js';

const UNDECLARED = '(undeclared memory)';
const lineTables = new WeakMap<System, LineTable>();

/** `file:line` of a run address. */
export function lineAt(system: System, address: number): string | undefined {
  const table = lineTables.get(system) ?? new LineTable(system.firmware.sections);
  lineTables.set(system, table);
  return table.at(address);
}

function codeNames(symbol: SystemSymbol | undefined, line: string | undefined): Pick<Site, 'function' | 'line'> {
  return { ...(symbol && { function: symbol.name }), ...(line !== undefined && { line }) };
}

/** The names of what a fault hits. Only those within a kernel's pool need the machine. */
export function targetOf(system: System, { register, address }: ArmedFault, machine?: Machine): Partial<Site> {
  if (address === undefined) return register ? { register: REGISTER_NAMES[register] } : {};
  const symbol = system.symbols.atPhysical(address);
  const region = system.regionAt(address);
  if (symbol?.kind !== 'object' && region?.content === 'code') {
    return { address, ...codeNames(symbol, lineAt(system, region.address + address - region.start)) };
  }
  return { address, data: system.dataAt(address, machine) ?? UNDECLARED };
}

/** Call it before the fault strikes. */
export function siteOf(system: System, machine: Machine, hart: HartView, armed: ArmedFault): Site {
  const { id, cycle, pc } = hart;
  // Domains that were linked at one address differ in their physical one.
  const physical = system.scenario.firmware || hart.privilege !== 0 ? undefined : hart.translate(pc);
  const running = physical === undefined ? system.symbols.at(pc, id) : system.symbols.atPhysical(physical);
  const target = targetOf(system, armed, machine);
  const hitsCode = target.address !== undefined && target.data === undefined;
  return { cycle, hart: id, pc, ...(!hitsCode && codeNames(running, lineAt(system, pc))), ...target };
}
