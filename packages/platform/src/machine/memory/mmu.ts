import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { PAGE_BITS, PAGE_BYTES, PAGE_MASK, Word } from '../core/layout.js';
import { Access, Cause, Mode, MPP_SHIFT, Pte, Status } from '../isa/privileged.js';
import { NOT_MEMORY } from './physical.js';
import { Protection } from './pmp.js';

export const FAULT = -1;
const ROOT_BITS = 0x3f_ffff;
const INDEX_MASK = 0x3ff;
const PPN_SHIFT = 10;
const MEGAPAGE_BITS = 22;
const LEAF = Pte.Read | Pte.Write | Pte.Execute;
const MAX_PROTECTIONS = 512;

export function accessFaultOf(access: Access): Cause {
  return access === Access.Read ? Cause.LoadAccess : access === Access.Write ? Cause.StoreAccess : Cause.FetchAccess;
}

function pageFaultOf(access: Access): Cause {
  return access === Access.Read ? Cause.LoadPage : access === Access.Write ? Cause.StorePage : Cause.FetchPage;
}

function modeFor(words: Int32Array, access: Access): Mode {
  const status = words[Word.Mstatus];
  const mode = words[Word.Privilege];
  return mode === Mode.Machine && status & Status.Mprv && access !== Access.Execute ? (status >> MPP_SHIFT) & 3 : mode;
}

/** All that a translation depends on besides memory and the PMP. The address-space id plays no part. */
function tlbKey(words: Int32Array, mode: Mode): number {
  const satp = words[Word.Satp];
  if (mode === Mode.Machine || satp >= 0) return mode;
  const status = words[Word.Mstatus] & (mode === Mode.User ? Status.Mxr : Status.Mxr | Status.Sum);
  return ((satp & ROOT_BITS) << 5) | (status >> 15) | 4 | mode;
}

function permits(entry: number, access: Access, mode: Mode, status: number): boolean {
  if (
    mode === Mode.User ? !(entry & Pte.User) : entry & Pte.User && (access === Access.Execute || !(status & Status.Sum))
  ) {
    return false;
  }
  return (
    (entry & (access << 1)) !== 0 || (access === Access.Read && !!(status & Status.Mxr) && !!(entry & Pte.Execute))
  );
}

/** Sv32 and the PMP. Accessed and dirty bits are set by hardware. */
export class Mmu {
  /** Host addresses of the page-table entries that the last translation used, or 0. */
  private rootEntry = 0;
  private leafEntry = 0;
  private readonly protections = new Map<string, Protection>();

  constructor(private readonly core: Core) {}

  /** Call after any change to privilege, `mstatus`, `satp` or the PMP. */
  selectTlbs(hart: Hart): void {
    const { tlbs } = this.core;
    const { words } = hart;
    if (this.core.seesEveryAccess) hart.fetchTlb = hart.dataTlb = tlbs.empty;
    else {
      const owner = hart.protection.tlbs;
      const mode = words[Word.Privilege];
      const dataMode = modeFor(words, Access.Read);
      hart.fetchTlb = tlbs.select(owner, tlbKey(words, mode), 0);
      hart.dataTlb = dataMode === mode ? hart.fetchTlb : tlbs.select(owner, tlbKey(words, dataMode), hart.fetchTlb);
    }
    hart.tlbEpoch = tlbs.epoch;
  }

  updateProtection(hart: Hart): void {
    if (hart.protection.describes(hart.words)) return;
    const key = hart.words.subarray(Word.PmpConfig, Word.PmpEnd).join();
    if (this.protections.size >= MAX_PROTECTIONS) this.protections.clear();
    hart.protection = this.protections.get(key) ?? new Protection(hart.words);
    this.protections.set(key, hart.protection);
  }

  /** The physical address of a range within one page, or `FAULT` with the trap raised. */
  translate(hart: Hart, address: number, length: number, access: Access): number {
    const mode = modeFor(hart.words, access);
    this.rootEntry = this.leafEntry = 0;
    const paged = mode !== Mode.Machine && hart.words[Word.Satp] < 0;
    const physical = paged ? this.walk(hart, address, access, mode) : address >>> 0;
    if (physical === FAULT || hart.protection.allows(physical, length, access, mode)) return physical;
    return this.fail(hart, accessFaultOf(access), address);
  }

  /** Whether what `translate` just allowed holds for the whole page, and nobody needs to see each access. */
  isCacheable(hart: Hart, physical: number, access: Access): boolean {
    return (
      !this.core.seesEveryAccess &&
      this.core.memory.hostOf(physical - (physical & PAGE_MASK), PAGE_BYTES) !== NOT_MEMORY &&
      hart.protection.allowsPage(physical, access, modeFor(hart.words, access))
    );
  }

  /** Caches the last translation. `value` is as for `TlbPool.fill`. */
  remember(hart: Hart, address: number, access: Access, value: number): void {
    const { tlbs } = this.core;
    const tlb = access === Access.Execute ? hart.fetchTlb : hart.dataTlb;
    // In this order, so that a page table which maps itself loses the write entry again.
    tlbs.fill(tlb, address, access, value);
    if (this.rootEntry !== 0) tlbs.dependOn(tlb, address, this.rootEntry);
    if (this.leafEntry !== this.rootEntry) tlbs.dependOn(tlb, address, this.leafEntry);
  }

  /** For hosts and debuggers: follows the tables with no check of permissions and no effect on the guest. */
  peek(satp: number, address: number, onEntry?: (physical: number) => void): number | undefined {
    if ((satp | 0) >= 0) return address >>> 0;
    const { memory } = this.core;
    let table = (satp & ROOT_BITS) * PAGE_BYTES;
    for (const shift of [MEGAPAGE_BITS, PAGE_BITS]) {
      const physical = table + ((address >>> shift) & INDEX_MASK) * 4;
      const host = memory.hostOf(physical, 4);
      if (host === NOT_MEMORY) return undefined;
      onEntry?.(physical);
      const entry = memory.words[host >> 2];
      if (!(entry & Pte.Valid)) return undefined;
      table = (entry >>> PPN_SHIFT) * PAGE_BYTES;
      if (entry & LEAF) return table % (1 << shift) === 0 ? table + (address & ((1 << shift) - 1)) : undefined;
    }
    return undefined;
  }

  private walk(hart: Hart, address: number, access: Access, mode: Mode): number {
    const { memory, observer, fences } = this.core;
    let table = (hart.words[Word.Satp] & ROOT_BITS) * PAGE_BYTES;
    for (let shift = MEGAPAGE_BITS; shift >= PAGE_BITS; shift -= MEGAPAGE_BITS - PAGE_BITS) {
      const physical = table + ((address >>> shift) & INDEX_MASK) * 4;
      const host = memory.hostOf(physical, 4);
      if (host === NOT_MEMORY || !hart.protection.allows(physical, 4, Access.Read, Mode.Supervisor)) {
        return this.fail(hart, accessFaultOf(access), address);
      }
      observer?.memoryRead?.(hart.id, hart.cycle, physical, 4, 'walk');
      if (shift === MEGAPAGE_BITS) this.rootEntry = host;
      this.leafEntry = host;
      const entry = memory.words[host >> 2];
      table = (entry >>> PPN_SHIFT) * PAGE_BYTES;
      if ((entry & (Pte.Valid | LEAF)) === Pte.Valid) {
        if (entry & (Pte.User | Pte.Accessed | Pte.Dirty)) break;
        continue;
      }
      const offsetMask = (1 << shift) - 1;
      const usable =
        !!(entry & Pte.Valid) && (entry & (Pte.Read | Pte.Write)) !== Pte.Write && (table & offsetMask) === 0;
      fences?.check(hart, address, usable ? entry : 0, shift === MEGAPAGE_BITS);
      if (!usable || !permits(entry, access, mode, hart.words[Word.Mstatus])) break;
      const marked = entry | Pte.Accessed | (access === Access.Write ? Pte.Dirty : 0);
      if (marked !== entry && !this.mark(hart, physical, marked))
        return this.fail(hart, accessFaultOf(access), address);
      return table + (address & offsetMask);
    }
    return this.fail(hart, pageFaultOf(access), address);
  }

  private mark(hart: Hart, physical: number, entry: number): boolean {
    const host = this.core.memory.hostOf(physical, 4, true);
    if (host === NOT_MEMORY || !hart.protection.allows(physical, 4, Access.Write, Mode.Supervisor)) return false;
    this.core.access.commit(hart, host, 4, entry, 'walk');
    return true;
  }

  private fail(hart: Hart, cause: Cause, address: number): number {
    this.core.traps.raise(hart, cause, address);
    return FAULT;
  }
}
