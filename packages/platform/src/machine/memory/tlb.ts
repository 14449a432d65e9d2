import { PAGE_BITS, TLB_BYTES, TLB_FETCH_AT, TLB_WRITE_AT } from '../core/layout.js';
import { Access } from '../isa/privileged.js';
import { PageFlag, type PhysicalMemory } from './physical.js';

/** The translations of one mode, address space and PMP setting. */
export interface Tlb {
  /** Word index of its read table. */
  readonly index: number;
  readonly filledPages: Set<number>;
  owner?: Map<number, Tlb>;
  key: number;
}

/** What depends on one page of page-table entries. */
interface TablePage {
  readonly users: Map<number, Set<number>>;
  idleWrites: number;
}

const WRITE_WORDS = TLB_WRITE_AT / 4;
const TLB_WORDS = TLB_BYTES / 4;
/** Bounds the bookkeeping, whatever the guest maps. */
const MAX_FILLS = 1 << 17;
/** After this many stores that changed no entry in use, a page is presumed to hold ordinary data again. */
const MAX_IDLE_WRITES = 256;

/**
 * All TLBs. The guest cannot tell that they exist: an entry goes as soon as a page-table entry behind it is written.
 * So switching address space or privilege only selects another TLB, and `sfence.vma` has nothing to do.
 */
export class TlbPool {
  /** Never filled: for when every access must be seen. */
  readonly empty: number;
  /** Changes when a TLB gets a new owner. */
  epoch = 0;
  private readonly tlbs: Tlb[];
  private readonly words: Int32Array;
  private readonly halves: Uint16Array;
  private readonly writers = new Map<number, number[]>();
  private readonly tables = new Map<number, TablePage>();
  private nextVictim = 0;
  private fills = 0;

  constructor(
    private readonly memory: PhysicalMemory,
    start: number,
    count: number,
  ) {
    this.words = memory.words;
    this.halves = new Uint16Array(memory.words.buffer);
    this.empty = start / 4;
    this.tlbs = Array.from({ length: count - 1 }, (_, number) => ({
      index: this.empty + (number + 1) * TLB_WORDS,
      filledPages: new Set(),
      key: 0,
    }));
  }

  /** The TLB for `key`. To make room it may take any other but `keep`. */
  select(owner: Map<number, Tlb>, key: number, keep: number): number {
    const known = owner.get(key);
    if (known) return known.index;
    if (this.tlbs[this.nextVictim % this.tlbs.length].index === keep) this.nextVictim++;
    const tlb = this.tlbs[this.nextVictim++ % this.tlbs.length];
    if (tlb.owner?.delete(tlb.key)) this.epoch++;
    this.clear(tlb);
    tlb.owner = owner;
    tlb.key = key;
    owner.set(key, tlb);
    return tlb.index;
  }

  /** `value` is a host address for data, and the number of a code page for fetches. */
  fill(tlb: number, address: number, access: Access, value: number): void {
    if (++this.fills > MAX_FILLS) this.flush();
    const page = address >>> PAGE_BITS;
    this.tlbs[(tlb - this.empty) / TLB_WORDS - 1].filledPages.add(page);
    if (access === Access.Execute) this.halves[tlb * 2 + TLB_FETCH_AT / 2 + page] = value;
    else if (access === Access.Read) this.words[tlb + page] = value - address - 1;
    else {
      const slot = tlb + WRITE_WORDS + page;
      this.words[slot] = value - address - 1;
      const slots = this.writers.get(value >>> PAGE_BITS);
      if (slots) slots.push(slot);
      else this.writers.set(value >>> PAGE_BITS, [slot]);
    }
  }

  /** Notes that the entries for `address` came from the page-table entry at host address `entry`. */
  dependOn(tlb: number, address: number, entry: number): void {
    const page = entry >>> PAGE_BITS;
    let table = this.tables.get(page);
    if (!table) {
      this.tables.set(page, (table = { users: new Map(), idleWrites: 0 }));
      this.memory.flags[page] |= PageFlag.Table;
      this.revokeWrites(page);
    }
    let users = table.users.get(entry);
    if (!users) table.users.set(entry, (users = new Set()));
    users.add(tlb + (address >>> PAGE_BITS));
  }

  /** Bytes are about to change within one page that has the `Table` flag. */
  tableWritten(host: number, length: number): void {
    const page = host >>> PAGE_BITS;
    const table = this.tables.get(page);
    if (!table) return;
    const before = table.users.size;
    for (let entry = host & ~3; entry < host + length; entry += 4) this.forgetEntry(table, entry);
    table.idleWrites = table.users.size < before ? 0 : table.idleWrites + 1;
    if (table.users.size > 0 && table.idleWrites < MAX_IDLE_WRITES) return;
    for (const entry of table.users.keys()) this.forgetEntry(table, entry);
    this.tables.delete(page);
    this.memory.flags[page] &= ~PageFlag.Table;
  }

  /** A page with the `Table` flag is about to get this content. Entries that stay the same keep their users. */
  tableReplaced(page: number, content: Uint8Array): void {
    const table = this.tables.get(page);
    if (!table) return;
    const entries = new Int32Array(content.buffer, content.byteOffset, content.length / 4);
    for (const entry of table.users.keys()) {
      if (entries[(entry >> 2) % entries.length] !== this.words[entry >> 2]) this.forgetEntry(table, entry);
    }
    table.idleWrites = 0;
  }

  /** Makes the next store to a host page take the slow path. */
  revokeWrites(page: number): void {
    const slots = this.writers.get(page);
    if (!slots) return;
    for (const slot of slots) this.words[slot] = 0;
    this.fills -= slots.length;
    this.writers.delete(page);
  }

  flush(): void {
    for (const tlb of this.tlbs) this.clear(tlb);
    for (const page of this.tables.keys()) this.memory.flags[page] &= ~PageFlag.Table;
    this.tables.clear();
    this.writers.clear();
    this.fills = 0;
  }

  private forgetEntry(table: TablePage, entry: number): void {
    const users = table.users.get(entry);
    if (!users) return;
    for (const slot of users) {
      const page = (slot - this.empty) % TLB_WORDS;
      this.clearPage(slot - page, page);
    }
    table.users.delete(entry);
  }

  private clear(tlb: Tlb): void {
    for (const page of tlb.filledPages) this.clearPage(tlb.index, page);
    tlb.filledPages.clear();
  }

  private clearPage(tlb: number, page: number): void {
    // Looking first spares the host from backing parts of the tables that were never filled.
    const { words, halves } = this;
    const fetch = tlb * 2 + TLB_FETCH_AT / 2 + page;
    if (words[tlb + page] !== 0) words[tlb + page] = 0;
    if (words[tlb + WRITE_WORDS + page] !== 0) words[tlb + WRITE_WORDS + page] = 0;
    if (halves[fetch] !== 0) halves[fetch] = 0;
  }
}
