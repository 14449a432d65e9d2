import type { StaleMapping } from '../api/observation.js';
import type { Hart } from '../core/hart.js';
import { PAGE_BITS, Word } from '../core/layout.js';
import { Pte } from '../isa/privileged.js';

const ASID_SHIFT = 22;
const ASID_MASK = 0x1ff;
const PAGES = 1 << 20;
const MEGAPAGE_SHIFT = 10;
const MAX_REPORTS = 1000;
/** Hardware may set these and software owns the two above them, so changing them needs no fence. */
const IGNORED = Pte.Accessed | Pte.Dirty | 0x300;

interface Cached {
  readonly entry: number;
  readonly megapage: boolean;
}

export interface FenceState {
  /** For each hart, by address-space id and virtual page. */
  readonly cached: Map<number, Cached>[];
  readonly reports: StaleMapping[];
}

/**
 * Models the worst TLB that real hardware may have: it keeps every valid mapping that a hart has used until that hart
 * fences it. It only reports, and the run goes on with the new mapping.
 */
export class FenceChecker {
  state: FenceState;

  constructor(harts: number) {
    this.state = { cached: Array.from({ length: harts }, () => new Map()), reports: [] };
  }

  /** A walk has ended at `entry`, which is 0 if it maps nothing. */
  check(hart: Hart, address: number, entry: number, megapage: boolean): void {
    const cached = this.state.cached[hart.id];
    const key = ((hart.words[Word.Satp] >>> ASID_SHIFT) & ASID_MASK) * PAGES + (address >>> PAGE_BITS);
    const old = cached.get(key);
    if (old && ((old.entry ^ entry) & ~IGNORED) === 0) return;
    if (old && this.state.reports.length < MAX_REPORTS) {
      const pc = hart.words[Word.Pc] >>> 0;
      const entries = { oldEntry: old.entry >>> 0, newEntry: entry >>> 0 };
      this.state.reports.push(
        Object.freeze({ hart: hart.id, cycle: hart.cycle, pc, address: address >>> 0, ...entries }),
      );
    }
    if (cached.size >= PAGES) cached.clear();
    if (entry === 0) cached.delete(key);
    else cached.set(key, Object.freeze({ entry, megapage }));
  }

  fence(hart: Hart, address: number | undefined, asid: number | undefined): void {
    const cached = this.state.cached[hart.id];
    for (const [key, { entry, megapage }] of cached) {
      const shift = megapage ? MEGAPAGE_SHIFT : 0;
      if (address !== undefined && (key % PAGES) >> shift !== address >>> (PAGE_BITS + shift)) continue;
      if (asid !== undefined && (entry & Pte.Global || Math.floor(key / PAGES) !== (asid & ASID_MASK))) continue;
      cached.delete(key);
    }
  }
}
