// Firmware is taken to run untranslated, so its run addresses are physical: where a segment is loaded elsewhere, as
// data in ROM is, the start-up code copies it. Only a run address that is no memory at all stands for its load address.

import type { Firmware, FirmwareSymbol } from '../../machine/index.js';
import type { Region, ResolvedPlace, Symbols, SystemSymbol } from '../api/map.js';
import { SymbolIndex } from './symbols.js';

/** Whether a physical address is RAM or ROM. */
export type MemoryTest = (address: number) => boolean;

function physicalAddressOf({ segments }: Firmware, isMemory: MemoryTest, address: number): number {
  if (isMemory(address)) return address;
  const segment = segments.find((it) => address >= it.virtualAddress && address < it.virtualAddress + it.memorySize);
  return segment ? segment.physicalAddress + address - segment.virtualAddress : address;
}

class FirmwareSymbols extends SymbolIndex {
  private sorted?: readonly SystemSymbol[];
  private readonly converted = new Map<FirmwareSymbol, SystemSymbol>();

  constructor(
    private readonly firmware: Firmware,
    private readonly isMemory: MemoryTest,
  ) {
    super();
  }

  get all(): readonly SystemSymbol[] {
    return (this.sorted ??= this.firmware.symbols.all
      .map((symbol) => this.convert(symbol))
      .sort((a, b) => a.physicalAddress - b.physicalAddress));
  }

  find(name: string): readonly SystemSymbol[] {
    const symbol = this.firmware.symbols.find(name);
    return symbol ? [this.convert(symbol)] : [];
  }

  at(address: number): SystemSymbol | undefined {
    const symbol = this.firmware.symbols.at(address);
    return symbol && this.convert(symbol);
  }

  atPhysical(address: number): SystemSymbol | undefined {
    const segment = this.firmware.segments.find(
      (it) => address >= it.physicalAddress && address < it.physicalAddress + it.memorySize,
    );
    return this.at(segment ? segment.virtualAddress + address - segment.physicalAddress : address);
  }

  protected placesAt(address: number): ResolvedPlace[] {
    return [{ address, physicalAddress: physicalAddressOf(this.firmware, this.isMemory, address) }];
  }

  protected hartsFor(): undefined {
    return undefined;
  }

  private convert(symbol: FirmwareSymbol): SystemSymbol {
    const { name, kind, address, size } = symbol;
    const physicalAddress = physicalAddressOf(this.firmware, this.isMemory, address);
    const converted = this.converted.get(symbol) ?? { name, kind, address, physicalAddress, size, owner: 'firmware' };
    this.converted.set(symbol, converted);
    return converted;
  }
}

export function firmwareSymbols(firmware: Firmware, isMemory: MemoryTest): Symbols {
  return new FirmwareSymbols(firmware, isMemory);
}

/** Its sections, or its segments where it has none. A file that tells nothing apart is all code. */
export function firmwareRegions(firmware: Firmware, isMemory: MemoryTest): Region[] {
  const sections = firmware.sections.filter(({ allocated }) => allocated);
  const parts =
    sections.length > 0
      ? sections
      : firmware.segments.map((it, index) => ({
          ...it,
          name: `segment${index}`,
          address: it.virtualAddress,
          size: it.memorySize,
        }));
  const regions = parts.map(({ name, address, size, executable, writable }): Region => {
    const start = physicalAddressOf(firmware, isMemory, address);
    const content = executable ? 'code' : writable ? 'data' : 'constants';
    return { name, start, end: start + size, address, owner: 'firmware', content };
  });
  // Thread-local templates and overlays share addresses with other sections.
  let covered = 0;
  return regions
    .sort((a, b) => a.start - b.start)
    .flatMap((region) => {
      const start = Math.max(region.start, covered);
      covered = Math.max(covered, region.end);
      return start < region.end ? { ...region, start, address: region.address + start - region.start } : [];
    });
}
