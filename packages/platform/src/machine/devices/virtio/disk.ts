export const SECTOR_BYTES = 512;

/** The sectors that differ from the image, a character for each byte. Strings are immutable, so snapshots share them. */
export type Overlay = Map<number, string>;

/** The most sectors that may differ from the image (64 MiB). */
const MAX_CHANGED_SECTORS = 1 << 17;

/** A read-only image under an overlay. */
export class Disk {
  readonly sectors: number;

  constructor(
    private readonly image: Uint8Array,
    sizeBytes = 0,
  ) {
    this.sectors = Math.ceil(Math.max(image.length, sizeBytes) / SECTOR_BYTES);
  }

  read(overlay: Overlay, first: number, count: number): Buffer {
    const bytes = this.original(first, count);
    for (let index = 0; index < count; index++) {
      const changed = overlay.get(first + index);
      if (changed !== undefined) bytes.write(changed, index * SECTOR_BYTES, 'latin1');
    }
    return bytes;
  }

  /** Whole sectors. False where the overlay is full. */
  write(overlay: Overlay, first: number, bytes: Buffer): boolean {
    for (let at = 0, sector = first; at < bytes.length; at += SECTOR_BYTES, sector++) {
      const content = bytes.subarray(at, at + SECTOR_BYTES);
      if (content.equals(this.original(sector, 1))) overlay.delete(sector);
      else if (overlay.size >= MAX_CHANGED_SECTORS && !overlay.has(sector)) return false;
      else overlay.set(sector, content.toString('latin1'));
    }
    return true;
  }

  private original(first: number, count: number): Buffer {
    const bytes = Buffer.alloc(count * SECTOR_BYTES);
    bytes.set(this.image.subarray(first * SECTOR_BYTES, (first + count) * SECTOR_BYTES));
    return bytes;
  }
}
