import { hex32, InputError, parseInteger, unknownName } from '../../support/index.js';
import type { Region, ResolvedPlace, Symbols, SystemSymbol } from '../api/map.js';
import type { Instance } from '../scenario/scenario.js';
import { MAX_WORD } from '../scenario/values.js';

const OFFSET = /^(.*?\S)\s*([+-]\s*\d\w*)$/s;

/** The index of the last item that starts at or before `address`, or -1. */
export function lastAtOrBefore<Item>(items: readonly Item[], address: number, startOf: (item: Item) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle]) <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function hartsOf({ firstHart, harts }: Instance): number[] {
  return Array.from({ length: harts }, (_, index) => firstHart + index);
}

export function instanceOfHart(instances: readonly Instance[], hart: number): Instance | undefined {
  return instances.find(({ firstHart, harts }) => hart >= firstHart && hart < firstHart + harts);
}

/** What firmware and kernel images share: reading places, and describing addresses. */
export abstract class SymbolIndex implements Symbols {
  abstract readonly all: readonly SystemSymbol[];

  abstract find(name: string): readonly SystemSymbol[];
  abstract at(address: number, hart?: number): SystemSymbol | undefined;
  abstract atPhysical(physicalAddress: number): SystemSymbol | undefined;
  protected abstract placesAt(address: number): ResolvedPlace[];
  protected abstract hartsFor(symbol: SystemSymbol): readonly number[] | undefined;

  resolveAll(place: string): readonly ResolvedPlace[] {
    const text = place.trim();
    const address = parseInteger(text);
    if (address !== undefined) return this.placesAt(checkedAddress(address, text));
    // A name may hold a hyphen, as in `app-1:main`, so the whole text is tried first.
    const [, name = text, offsetText = '0'] = this.find(text).length > 0 ? [] : (OFFSET.exec(text) ?? []);
    const offset = parseInteger(offsetText.replace(/\s/g, ''));
    if (offset === undefined) throw new InputError(`the offset in "${text}" is not a whole number`);
    const symbols = this.find(name);
    if (symbols.length === 0) throw this.unknown(name);
    return symbols.map((symbol) => ({
      address: checkedAddress(symbol.address + offset, text),
      physicalAddress: checkedAddress(symbol.physicalAddress + offset, text),
      symbol,
      harts: this.hartsFor(symbol),
    }));
  }

  resolve(place: string): ResolvedPlace {
    const places = this.resolveAll(place);
    if (places.length === 1) return places[0];
    const names = places
      .slice(0, 8)
      .map(({ symbol, physicalAddress }) => symbol?.name ?? `${hex32(physicalAddress)} (physical)`);
    throw new InputError(
      `"${place}" is in several programs; write one of ${names.join(', ')}${places.length > 8 ? ', …' : ''}`,
    );
  }

  describe(address: number, hart?: number): string {
    const symbol = this.at(address, hart);
    if (!symbol) return hex32(address);
    return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
  }

  private unknown(name: string): InputError {
    if (this.all.length === 0)
      return new InputError(`unknown symbol "${name}"; the file has no symbols, so give an address`);
    const names = this.all.map((symbol) => (name.includes(':') ? symbol.name : localName(symbol)));
    return unknownName('symbol', name, new Set(names));
  }
}

function checkedAddress(address: number, text: string): number {
  if (address < 0 || address > MAX_WORD) throw new InputError(`"${text}" is not a 32-bit address`);
  return address;
}

function localName({ name, owner }: SystemSymbol): string {
  return owner === 'firmware' ? name : name.replace(/^[\w.-]+:/, '');
}

/** The symbols of the monitor, the kernels and the domains. */
export class KernelSymbols extends SymbolIndex {
  private byLocalName?: Map<string, SystemSymbol[]>;

  constructor(
    readonly all: readonly SystemSymbol[],
    private readonly regions: readonly Region[],
    private readonly instances: readonly Instance[],
  ) {
    super();
  }

  find(name: string): readonly SystemSymbol[] {
    const [, qualifier, local = name] = /^([\w.-]+):(.*)$/s.exec(name) ?? [];
    const symbols = this.named(local);
    const inKernels = symbols.filter(({ owner }) => owner === 'kernel');
    if (qualifier === undefined) return inKernels.length > 0 ? inKernels : symbols;
    if (qualifier === 'kernel') return inKernels;
    return symbols.filter(({ owner, instance, domain }) => (domain ?? instance ?? owner) === qualifier);
  }

  at(address: number, hart = 0): SystemSymbol | undefined {
    const instance = instanceOfHart(this.instances, hart)?.name;
    const region = this.regionsRunningAt(address).find((it) => it.instance === undefined || it.instance === instance);
    return region && this.atPhysical(region.start + address - region.address);
  }

  atPhysical(address: number): SystemSymbol | undefined {
    const symbol = this.all[lastAtOrBefore(this.all, address, (it) => it.physicalAddress)];
    return symbol && address < symbol.physicalAddress + symbol.size ? symbol : undefined;
  }

  protected placesAt(address: number): ResolvedPlace[] {
    const places = this.regionsRunningAt(address)
      .filter((region) => region.address !== region.start)
      .map((region) => ({
        address,
        physicalAddress: region.start + address - region.address,
        harts: this.hartsFor(region),
      }));
    return places.length > 0 ? places : [{ address, physicalAddress: address }];
  }

  protected hartsFor({ instance }: { readonly instance?: string }): readonly number[] | undefined {
    const found = this.instances.find(({ name }) => name === instance);
    return found && this.instances.length > 1 ? hartsOf(found) : undefined;
  }

  private regionsRunningAt(address: number): Region[] {
    return this.regions.filter(
      (region) => address >= region.address && address < region.address + region.end - region.start,
    );
  }

  private named(local: string): readonly SystemSymbol[] {
    if (!this.byLocalName) {
      this.byLocalName = new Map();
      for (const symbol of this.all) {
        const name = localName(symbol);
        const others = this.byLocalName.get(name);
        if (others) others.push(symbol);
        else this.byLocalName.set(name, [symbol]);
      }
    }
    return this.byLocalName.get(local) ?? [];
  }
}
