// A domain's program as whole pages, whether we compiled it or the user's linker made it.

import { Access, MAPPING_AREA_OFFSET, PAGE_BYTES, SLOT_BYTES, USER_BASE, USER_END } from '../../../guest/abi/index.js';
import { elfImageOf, type ElfImage, type Program } from '../../compiler/index.js';
import { loadFirmware, type Segment } from '../../machine/index.js';
import { alignUp, formatSize, hex32, InputError } from '../../support/index.js';
import type { SystemSymbol } from '../api/map.js';

/** Pages with one access. */
export interface PageRun {
  /** Virtual, and the start of a page. */
  readonly address: number;
  /** What is in use of them. */
  readonly size: number;
  readonly access: number;
  /** From `address` on; zeros follow. */
  readonly bytes: Uint8Array;
}

export type LocalSymbol = Pick<SystemSymbol, 'name' | 'kind' | 'address' | 'size' | 'className'> & {
  readonly owner?: string;
};

export interface DomainProgram {
  readonly slot: number;
  readonly entry: number;
  readonly runs: readonly PageRun[];
  readonly symbols: readonly LocalSymbol[];
  readonly lineTables: NonNullable<ElfImage['lineTables']>;
}

type Part = Omit<Segment, 'physicalAddress'>;

function pageOf(address: number): number {
  return address - (address % PAGE_BYTES);
}

/** Parts that share a page share its access too. */
function pageRuns(parts: readonly Part[]): PageRun[] {
  const groups: Part[][] = [];
  let end = 0;
  for (const part of [...parts].sort((a, b) => a.virtualAddress - b.virtualAddress)) {
    const last = groups.at(-1);
    const startsNextPage = pageOf(part.virtualAddress) === alignUp(end, PAGE_BYTES);
    const isAlike = last?.[0].writable === part.writable && last[0].executable === part.executable;
    if (last && (pageOf(part.virtualAddress) < end || (startsNextPage && isAlike))) last.push(part);
    else groups.push([part]);
    end = Math.max(end, part.virtualAddress + part.memorySize);
  }
  return groups.map((group) => {
    const address = pageOf(group[0].virtualAddress);
    const filled = group.filter(({ data }) => data.length > 0);
    const bytes = new Uint8Array(
      alignUp(Math.max(0, ...filled.map((part) => part.virtualAddress + part.data.length - address)), 4),
    );
    for (const { data, virtualAddress } of filled) bytes.set(data, virtualAddress - address);
    const size = Math.max(bytes.length, ...group.map((part) => part.virtualAddress + part.memorySize - address));
    const write = group.some(({ writable }) => writable) ? Access.Write : 0;
    const execute = group.some(({ executable }) => executable) ? Access.Execute : 0;
    return { address, size, access: Access.Read | write | execute, bytes };
  });
}

/** The slot that holds the program, which must leave the upper half free for mapped pages and the stack. */
function slotOf(parts: readonly Part[], name: string): number {
  const start = Math.min(...parts.map(({ virtualAddress }) => virtualAddress));
  const end = Math.max(...parts.map(({ virtualAddress, memorySize }) => virtualAddress + memorySize));
  const slot = Math.floor(start / SLOT_BYTES);
  if (start >= USER_BASE && start < USER_END && end <= slot * SLOT_BYTES + MAPPING_AREA_OFFSET) return slot;
  throw new InputError(
    `${name} lies from ${hex32(start)} to ${hex32(end)}, but a domain's program must lie within the first ` +
      `${formatSize(MAPPING_AREA_OFFSET)} of a ${formatSize(SLOT_BYTES)} slot between ${hex32(USER_BASE)} and ${hex32(USER_END)}`,
  );
}

export function compiledProgram(program: Program, name: string): DomainProgram {
  const { segments, lineTables } = elfImageOf(program);
  const parts = segments.map(({ virtualAddress, bytes, memorySize = bytes.length, flags }) => ({
    virtualAddress,
    data: bytes,
    memorySize,
    writable: flags.includes('w'),
    executable: flags.includes('x'),
  }));
  return {
    slot: slotOf(parts, name),
    entry: program.entryAddress,
    runs: pageRuns(parts),
    symbols: program.symbols,
    lineTables,
  };
}

export function elfProgram(bytes: Uint8Array, name: string): DomainProgram {
  const { entry, segments, symbols } = loadFirmware(bytes, { name, format: 'elf' });
  const parts = segments.filter(({ memorySize }) => memorySize > 0);
  const first = parts.find(
    ({ physicalAddress, memorySize }) => entry >= physicalAddress && entry < physicalAddress + memorySize,
  );
  if (!first?.executable) throw new InputError(`the entry point of ${name} is not in its code`);
  const slot = slotOf(parts, name);
  return {
    slot,
    entry: first.virtualAddress + entry - first.physicalAddress,
    runs: pageRuns(parts),
    symbols: symbols.all,
    lineTables: [],
  };
}
