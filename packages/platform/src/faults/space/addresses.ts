// The physical bytes that memory and code faults can hit.

import type { AccessSource } from '../../machine/index.js';
import { InputError } from '../../support/index.js';
import type { Region, System } from '../../system/index.js';
import type { Bench } from '../experiment/bench.js';
import { clip, contains, spansOf, type Range, type Spans } from './spans.js';
import type { Selection } from './where.js';

const PAGE_BYTES = 4096;
const WORD_BYTES = 4;
const MODE_OF_OWNER = { kernel: 'kernel', monitor: 'monitor', domain: 'user', firmware: undefined } as const;

function extent({ start, end }: Region): Range {
  return [start, end];
}

function isSelected(region: Region, where: Selection): boolean {
  return (
    where.all ||
    where.modes.some((mode) => mode === MODE_OF_OWNER[region.owner]) ||
    where.instances.some(({ name }) => name === region.instance) ||
    where.domains.some(({ name }) => name === region.domain)
  );
}

function usedPartsOf(pools: readonly Region[], { golden }: Bench): Range[] {
  return clip(
    golden.touchedPages.map((page) => [page, page + PAGE_BYTES]),
    pools.map(extent),
  );
}

/** Firmware often keeps its stack and heap outside every section. These are the words that it uses as data. */
function wordsUsed({ system, machine, golden }: Bench): Range[] {
  const fixed = spansOf(
    system.regions.filter(({ content }) => content === 'code' || content === 'constants').map(extent),
  );
  const pages = new Map<number, Uint8Array>();
  const touch = (address: number, length: number): void => {
    for (let word = address - (address % WORD_BYTES); word < address + length; word += WORD_BYTES) {
      const offset = word % PAGE_BYTES;
      let words = pages.get(word - offset);
      if (!words) pages.set(word - offset, (words = new Uint8Array(PAGE_BYTES / WORD_BYTES)));
      words[offset / WORD_BYTES] = 1;
    }
  };
  machine.restore(golden.checkpoints[0].snapshot);
  machine.observe({
    memoryRead: (_hart: number, _cycle: number, address: number, length: number, source: AccessSource) => {
      if (source !== 'fetch' && !contains(fixed, address)) touch(address, length);
    },
    memoryWrite: (_hart, _cycle, address, length) => touch(address, length),
  });
  system.run(machine);
  machine.observe(undefined);
  const used = [...pages].flatMap(([page, words]) =>
    [...words.keys()]
      .filter((word) => words[word])
      .map((word): Range => [page + word * WORD_BYTES, page + (word + 1) * WORD_BYTES]),
  );
  const ram = machine.memoryRegions.filter(({ kind }) => kind === 'ram');
  return clip(
    used,
    ram.map(({ base, size }) => [base, base + size]),
  );
}

function symbolRanges({ symbols }: Selection): Range[] {
  return symbols.map(({ physicalAddress, size }) => [physicalAddress, physicalAddress + size]);
}

function codeRanges(regions: readonly Region[]): Range[] {
  return regions.filter(({ content }) => content === 'code').map(extent);
}

/** Writable data, heaps and stacks. A symbol that is named counts whatever it is, and a plugin's name means its data. */
export function selectData(bench: Bench, where: Selection): Spans {
  const { system } = bench;
  if (where.modes.includes('idle')) throw new InputError('"idle" is a state of a hart, and selects no memory');
  const regions = system.regions.filter((region) => isSelected(region, where));
  const hasData = where.symbols.some(({ kind }) => kind === 'object');
  return spansOf([
    ...regions.filter(({ content }) => content === 'data').map(extent),
    ...usedPartsOf(
      regions.filter(({ content }) => content === 'pool'),
      bench,
    ),
    ...(where.all && system.scenario.firmware ? wordsUsed(bench) : []),
    ...symbolRanges({ ...where, symbols: where.symbols.filter(({ kind }) => !hasData || kind !== 'function') }),
  ]);
}

/** The instructions of the place. An idle hart runs none, and firmware's modes have none of their own: both mean all. */
export function selectCode(system: System, where: Selection): Spans {
  const isAll = where.modes.includes('idle') || (where.modes.length > 0 && system.scenario.firmware !== undefined);
  return spansOf([
    ...codeRanges(system.regions.filter((region) => isAll || isSelected(region, where))),
    ...clip(symbolRanges(where), codeRanges(system.regions)),
  ]);
}

/** What memory overhead compares: the static image, and the pools as far as the golden run touches them. */
export function memoryBytesOf(bench: Bench): number {
  const used = usedPartsOf(
    bench.system.regions.filter(({ content }) => content === 'pool'),
    bench,
  );
  return used.reduce((total, [start, end]) => total + end - start, bench.system.staticBytes);
}
