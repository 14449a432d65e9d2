// A flat file system with an allocation table. Its first block holds the directory and the table. Nothing is cached
// from one operation to the next, so each goes to the disk.

import { BlockFrontEnd, SECTOR_BYTES } from '../../drivers/index';
import { copyWords, exit, GAVE_UP, must, zeroWords } from '../../lib/index';
import { FIRST_DIGEST, mixWords, type Random } from './data';

const BLOCK_SECTORS = 2;
const BLOCK_BYTES = BLOCK_SECTORS * SECTOR_BYTES;
const MAX_FILES = 16;
const MAX_BLOCKS = 255;
const FREE = 0;
const LAST = 255;

/** Files are named by numbers from 1. */
class Catalogue {
  readonly names = array<u32>(MAX_FILES);
  readonly firstBlocks = array<u8>(MAX_FILES);
  /** For each block, the next of its file. */
  readonly links = array<u8>(MAX_BLOCKS + 1);
}

export class FileSystem {
  private readonly disk = new BlockFrontEnd();
  private readonly catalogue = new Catalogue();
  private readonly block = array<u32>(BLOCK_BYTES / 4);
  private blockCount: u32 = 0;

  /** Makes an empty file system on a part of the driver's disk. */
  format(driver: u32, firstSector: u32, sectors: u32): void {
    must(this.disk.connect(driver, 0, firstSector, sectors));
    this.blockCount = sectors / BLOCK_SECTORS > MAX_BLOCKS ? MAX_BLOCKS : sectors / BLOCK_SECTORS;
    zeroWords(addressOf(this.catalogue), sizeOf<Catalogue>());
    this.saveCatalogue();
  }

  create(name: u32, blocks: u32, content: Random): void {
    this.loadCatalogue();
    const entry = this.addEntry(name);
    for (let last: u32 = LAST; blocks > 0; blocks--) {
      for (let index: u32 = 0; index < this.block.length; index++) this.block[index] = content.next();
      last = this.append(entry, last);
    }
    this.saveCatalogue();
  }

  copy(from: u32, to: u32): void {
    this.loadCatalogue();
    const entry = this.addEntry(to);
    let last: u32 = LAST;
    for (let source = this.firstBlockOf(from); source !== LAST; source = this.catalogue.links[source]) {
      copyWords(addressOf(this.block), this.read(source), BLOCK_BYTES);
      last = this.append(entry, last);
    }
    this.saveCatalogue();
  }

  remove(name: u32): void {
    this.loadCatalogue();
    for (let block = this.firstBlockOf(name); block !== LAST;) {
      const next: u32 = this.catalogue.links[block];
      this.catalogue.links[block] = FREE;
      block = next;
    }
    this.catalogue.names[this.entryOf(name)] = FREE;
    this.saveCatalogue();
  }

  digestOf(name: u32): u32 {
    this.loadCatalogue();
    let digest = FIRST_DIGEST;
    for (let block = this.firstBlockOf(name); block !== LAST; block = this.catalogue.links[block]) {
      digest = mixWords(digest, this.read(block), BLOCK_BYTES);
    }
    return digest;
  }

  private entryOf(name: u32): u32 {
    for (let entry: u32 = 0; entry < MAX_FILES; entry++) {
      if (this.catalogue.names[entry] === name) return entry;
    }
    return exit(GAVE_UP);
  }

  private firstBlockOf(name: u32): u32 {
    return this.catalogue.firstBlocks[this.entryOf(name)];
  }

  private addEntry(name: u32): u32 {
    const entry = this.entryOf(FREE);
    this.catalogue.names[entry] = name;
    this.catalogue.firstBlocks[entry] = LAST;
    return entry;
  }

  /** Writes `this.block` to a free block after the file's `last`, and gives that block. */
  private append(entry: u32, last: u32): u32 {
    const links = this.catalogue.links;
    let block: u32 = 1;
    while (block < this.blockCount && links[block] !== FREE) block++;
    if (block >= this.blockCount) exit(GAVE_UP);
    links[block] = LAST;
    if (last === LAST) this.catalogue.firstBlocks[entry] = block;
    else links[last] = block;
    must(this.disk.write(block * BLOCK_SECTORS, addressOf(this.block), BLOCK_BYTES));
    return block;
  }

  private read(block: u32): u32 {
    return must(this.disk.read(block * BLOCK_SECTORS, BLOCK_BYTES));
  }

  private loadCatalogue(): void {
    copyWords(addressOf(this.catalogue), must(this.disk.read(0, SECTOR_BYTES)), sizeOf<Catalogue>());
  }

  private saveCatalogue(): void {
    zeroWords(addressOf(this.block), SECTOR_BYTES);
    copyWords(addressOf(this.block), addressOf(this.catalogue), sizeOf<Catalogue>());
    must(this.disk.write(0, addressOf(this.block), SECTOR_BYTES));
    must(this.disk.flush());
  }
}
