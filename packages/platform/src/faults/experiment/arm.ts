// Turns a fault's names into addresses and harts of one system.

import type { Breakpoint, Machine } from '../../machine/index.js';
import { hex32, InputError } from '../../support/index.js';
import type { System } from '../../system/index.js';
import type { Fault, Place } from '../spec/fault.js';
import { formatFault } from '../spec/format.js';
import { registerNumber, within } from '../spec/parse.js';

export const BYTE_BITS = 8;

export interface ArmedFault {
  readonly fault: Fault;
  readonly text: string;
  /** For `at`: each address that it can mean. */
  readonly breakpoints: readonly Breakpoint[];
  /** 1 to 32; 0 unless it hits a register. */
  readonly register: number;
  /** The physical byte that holds its first bit, where it hits memory. */
  readonly address: number | undefined;
  /** In that register or byte. */
  readonly bit: number;
}

function textOf(place: Place): string {
  return typeof place === 'number' ? hex32(place) : place;
}

function breakpointsOf(system: System, at: Place, only: number | undefined): Breakpoint[] {
  const everyHart = Array.from({ length: system.scenario.machine.harts }, (_, hart) => hart);
  const hartsByAddress = new Map<number, Set<number>>();
  for (const { address, harts = everyHart } of system.symbols.resolveAll(textOf(at))) {
    if (address % 2 !== 0) throw new InputError(`no instruction begins at the odd address ${hex32(address)}`);
    const chosen = harts.filter((hart) => only === undefined || hart === only);
    if (chosen.length > 0) hartsByAddress.set(address, new Set([...(hartsByAddress.get(address) ?? []), ...chosen]));
  }
  if (hartsByAddress.size === 0) throw new InputError(`hart ${only} belongs to another instance than ${textOf(at)}`);
  return [...hartsByAddress].map(([address, harts]) => ({ address, harts: [...harts] }));
}

function arm(system: System, machine: Machine, fault: Fault, text: string): ArmedFault {
  const harts = machine.harts.length;
  if (fault.hart !== undefined && fault.hart >= harts) {
    throw new InputError(
      `there is no hart ${fault.hart}; the machine has ${harts === 1 ? 'only hart 0' : `harts 0 to ${harts - 1}`}`,
    );
  }
  const breakpoints = 'at' in fault ? breakpointsOf(system, fault.at, fault.hart) : [];
  if ('addr' in fault) {
    const address = system.symbols.resolve(textOf(fault.addr)).physicalAddress + Math.floor(fault.bit / BYTE_BITS);
    if (!machine.memoryRegions.some(({ base, size }) => address >= base && address < base + size)) {
      throw new InputError(`0x${address.toString(16)} is neither RAM nor ROM`);
    }
    return { fault, text, breakpoints, register: 0, address, bit: fault.bit % BYTE_BITS };
  }
  const [register, bit] = 'name' in fault ? [registerNumber(fault.name), fault.bit] : [0, 0];
  return { fault, text, breakpoints, register, address: undefined, bit };
}

export function armFaults(system: System, machine: Machine, faults: readonly Fault[]): ArmedFault[] {
  return faults.map((fault) => {
    const text = formatFault(fault);
    return within(
      () => `fault "${text}"`,
      () => arm(system, machine, fault, text),
    );
  });
}
