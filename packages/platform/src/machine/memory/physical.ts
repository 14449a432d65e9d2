import type { MemoryRegion } from '../api/config.js';
import type { AccessSize } from '../api/device.js';
import { GUEST_MEMORY_AT, PAGE_BITS, PAGE_BYTES, PAGE_MASK } from '../core/layout.js';

/** Stores go straight to a page only while its flags are exactly `Dirty`. */
export const enum PageFlag {
  Dirty = 1,
  Code = 2,
  Table = 4,
}

export interface PlacedRegion extends MemoryRegion {
  /** The host address of `base`. It has the same offset in its page. */
  readonly host: number;
}

/** The content of every host page that has been written. */
export type PageImage = ReadonlyMap<number, Uint8Array>;

/** The caches that must hear of a change before it happens. */
export interface PageCaches {
  /** Bytes within one page whose flags include `Code` or `Table`. */
  written(host: number, length: number, flags: number): void;
  replaced(page: number, content: Uint8Array, flags: number): void;
  cleaned(page: number): void;
}

export const NOT_MEMORY = -1;
const ZERO_PAGE = new Uint8Array(PAGE_BYTES);

/** Gives each region its own host pages, and returns the address after the last. */
export function placeRegions(regions: readonly MemoryRegion[]): { placed: PlacedRegion[]; end: number } {
  let end = GUEST_MEMORY_AT;
  const placed = regions.map(({ kind, base, size }) => {
    const host = end + (base & PAGE_MASK);
    end = Math.ceil((host + size) / PAGE_BYTES) * PAGE_BYTES;
    return { kind, base, size, host };
  });
  return { placed, end };
}

/** RAM and ROM. Outside the pages listed as dirty, the content is that of `image`. */
export class PhysicalMemory {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  readonly flags: Uint8Array;
  private image: PageImage = new Map();
  private dirty: number[] = [];

  constructor(
    buffer: ArrayBuffer,
    readonly regions: readonly PlacedRegion[],
    end: number,
    private readonly caches: PageCaches,
  ) {
    this.bytes = new Uint8Array(buffer, 0, end);
    this.view = new DataView(buffer, 0, end);
    this.words = new Int32Array(buffer);
    this.flags = new Uint8Array(end / PAGE_BYTES);
  }

  /** The host address of a range that lies within one region, which with `forStore` must be RAM. */
  hostOf(address: number, length: number, forStore = false): number {
    const { regions } = this;
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      if (address < region.base || address + length > region.base + region.size) continue;
      return forStore && region.kind === 'rom' ? NOT_MEMORY : (region.host + address - region.base) | 0;
    }
    return NOT_MEMORY;
  }

  addressOf(host: number): number {
    const region = this.regions.findLast((candidate) => (candidate.host & ~PAGE_MASK) <= host) ?? this.regions[0];
    return region.base + host - region.host;
  }

  /** Bytes and halves are unsigned, and words are signed. */
  read(host: number, size: AccessSize): number {
    if (size === 4) return this.view.getInt32(host, true);
    return size === 1 ? this.bytes[host] : this.view.getUint16(host, true);
  }

  /** For pages that a TLB has cleared for writing. */
  writeUnchecked(host: number, size: AccessSize, value: number): void {
    if (size === 4) this.view.setInt32(host, value, true);
    else if (size === 1) this.bytes[host] = value;
    else this.view.setUint16(host, value, true);
  }

  /** Within one page. */
  write(host: number, size: AccessSize, value: number): void {
    this.prepare(host, size);
    this.writeUnchecked(host, size, value);
  }

  writeBytes(host: number, bytes: Uint8Array): void {
    const end = host + bytes.length;
    for (let at = host; at < end; at = (at | PAGE_MASK) + 1) this.prepare(at, Math.min(end, (at | PAGE_MASK) + 1) - at);
    this.bytes.set(bytes, host);
  }

  markDirty(page: number): void {
    if (this.flags[page] & PageFlag.Dirty) return;
    this.flags[page] |= PageFlag.Dirty;
    this.dirty.push(page);
  }

  touchedPages(): number[] {
    return [...new Set([...this.image.keys(), ...this.dirty])].sort((a, b) => a - b);
  }

  page(page: number): Uint8Array {
    return this.bytes.subarray(page << PAGE_BITS, (page + 1) << PAGE_BITS);
  }

  isZero(page: number): boolean {
    return this.holds(page, ZERO_PAGE);
  }

  capture(): PageImage {
    if (this.dirty.length === 0) return this.image;
    const image = new Map(this.image);
    for (const page of this.dirty) {
      const old = image.get(page);
      if (!old || !this.holds(page, old)) image.set(page, this.page(page).slice());
    }
    this.adopt(image);
    return image;
  }

  restore(image: PageImage): void {
    for (const page of this.mayDifferFrom(image)) {
      const content = image.get(page) ?? ZERO_PAGE;
      this.caches.replaced(page, content, this.flags[page]);
      this.bytes.set(content, page << PAGE_BITS);
    }
    this.adopt(image);
  }

  equals(image: PageImage): boolean {
    return this.mayDifferFrom(image).every((page) => this.holds(page, image.get(page) ?? ZERO_PAGE));
  }

  private holds(page: number, content: Uint8Array): boolean {
    return Buffer.compare(this.page(page), content) === 0;
  }

  private mayDifferFrom(image: PageImage): readonly number[] {
    if (image === this.image) return this.dirty;
    const pages = [...this.dirty];
    let shared = 0;
    image.forEach((content, page) => {
      const own = this.image.get(page);
      if (own) shared++;
      if (own !== content && !(this.flags[page] & PageFlag.Dirty)) pages.push(page);
    });
    if (shared === this.image.size) return pages;
    for (const page of this.image.keys())
      if (!image.has(page) && !(this.flags[page] & PageFlag.Dirty)) pages.push(page);
    return pages;
  }

  private adopt(image: PageImage): void {
    for (const page of this.dirty) {
      this.flags[page] &= ~PageFlag.Dirty;
      this.caches.cleaned(page);
    }
    this.dirty = [];
    this.image = image;
  }

  private prepare(host: number, length: number): void {
    const page = host >>> PAGE_BITS;
    const flags = this.flags[page];
    if (flags === PageFlag.Dirty) return;
    this.markDirty(page);
    if (flags & ~PageFlag.Dirty) this.caches.written(host, length, flags);
  }
}
