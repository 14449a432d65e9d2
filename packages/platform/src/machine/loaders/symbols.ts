import { unknownName } from '../../support/names.js';
import type { FirmwareSymbol, SymbolTable } from '../api/firmware.js';
import { hex } from '../board.js';

/** How far a label without a size is taken to reach, at most. */
const LABEL_REACH_BYTES = 0x1000;

class Symbols implements SymbolTable {
  readonly all: readonly FirmwareSymbol[];
  private readonly byName = new Map<string, FirmwareSymbol>();
  /** For each symbol in `all`, the furthest that it or an earlier one reaches. */
  private readonly reach: number[] = [];

  constructor(symbols: readonly FirmwareSymbol[]) {
    for (const symbol of symbols) if (!this.byName.has(symbol.name)) this.byName.set(symbol.name, symbol);
    // `at` looks backwards, so at one address the smallest and the preferred come last.
    this.all = symbols.toReversed().sort((a, b) => a.address - b.address || b.size - a.size);
    for (const { address, size } of this.all) this.reach.push(Math.max(address + size, this.reach.at(-1) ?? 0));
  }

  find(name: string): FirmwareSymbol | undefined {
    return this.byName.get(name);
  }

  require(name: string): FirmwareSymbol {
    const symbol = this.find(name);
    if (symbol) return symbol;
    const error = unknownName('symbol', name, this.byName.keys());
    if (this.all.length === 0) error.message += '; this firmware has no symbols, so give an address';
    throw error;
  }

  at(address: number): FirmwareSymbol | undefined {
    const { all, reach } = this;
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (all[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    for (let index = low - 1; index >= 0 && reach[index] > address; index--) {
      if (all[index].address + all[index].size > address) return all[index];
    }
    const nearest: FirmwareSymbol | undefined = all[low - 1];
    return nearest?.size === 0 && address - nearest.address < LABEL_REACH_BYTES ? nearest : undefined;
  }

  describe(address: number): string {
    const symbol = this.at(address);
    if (!symbol) return hex(address);
    return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
  }
}

/** Of several symbols with one name, the first is found. */
export function createSymbolTable(symbols: readonly FirmwareSymbol[]): SymbolTable {
  return new Symbols(symbols);
}
