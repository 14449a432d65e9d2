import type { Breakpoint, Watchpoint } from '../api/run.js';
import type { Core } from './core.js';
import type { Hart } from './hart.js';
import { PAGE_BITS, PAGE_HALVES, PAGE_MASK } from './layout.js';

/** An execution at which a breakpoint has stopped the machine already. */
export interface Reported {
  readonly hart: number;
  readonly cycle: number;
  readonly pc: number;
}

const NONE: readonly never[] = [];

/** The breakpoints and watchpoints of one `run` call. Translated code leaves these places to the interpreter. */
export class Triggers {
  hits: number[] = [];
  reported: Reported | undefined;
  private breakpoints: readonly Breakpoint[] = NONE;
  private watchpoints: readonly Watchpoint[] = NONE;
  private addresses: readonly number[] = NONE;
  /** By offset in the page: whether any breakpoint might be there. */
  private readonly suspects = new Uint8Array(PAGE_HALVES);

  constructor(private readonly core: Core) {}

  arm(breakpoints: readonly Breakpoint[] = NONE, watchpoints: readonly Watchpoint[] = NONE): void {
    if (watchpoints.length > 0) this.core.tlbs.flush();
    this.watchpoints = watchpoints;
    this.breakpoints = breakpoints;
    this.hits = breakpoints.map(() => 0);
    const old = this.addresses;
    const addresses = breakpoints.map(({ address }) => address | 0);
    if (addresses.length === old.length && addresses.every((address, index) => address === old[index])) return;
    this.addresses = addresses;
    for (const address of old) this.suspects[(address & PAGE_MASK) >> 1] = 0;
    for (const address of addresses) this.suspects[(address & PAGE_MASK) >> 1] = 1;
    const changed = [
      ...old.filter((each) => !addresses.includes(each)),
      ...addresses.filter((each) => !old.includes(each)),
    ];
    for (const address of changed) this.core.code.reconsider(address & ~PAGE_MASK);
  }

  covers(pc: number): boolean {
    return this.suspects[(pc & PAGE_MASK) >> 1] !== 0 && this.addresses.includes(pc);
  }

  /** Offsets of the breakpoints in a virtual page. */
  offsetsIn(page: number): number[] {
    return this.addresses.filter((address) => (address & ~PAGE_MASK) === page).map((address) => address & PAGE_MASK);
  }

  /** Counts an execution that is about to happen, and says whether the machine stops before it. */
  stopsAt(hart: Hart, pc: number): boolean {
    return this.suspects[(pc & PAGE_MASK) >> 1] !== 0 && this.count(hart, pc);
  }

  /** Notes a load or store. Returns whether its page is watched, and so must stay out of the TLB. */
  accessed(address: number, length: number, writing: boolean): boolean {
    let watched = false;
    for (let index = 0; index < this.watchpoints.length; index++) {
      const { address: start, length: size, kind } = this.watchpoints[index];
      const at = address >>> 0;
      if (kind === (writing ? 'read' : 'write')) continue;
      if (
        at >>> PAGE_BITS >= start >>> PAGE_BITS &&
        at >>> PAGE_BITS <= Math.floor((start + size - 1) / 2 ** PAGE_BITS)
      )
        watched = true;
      if (at < start + size && at + length > start)
        this.core.halt({ reason: 'watchpoint', index, address: Math.max(at, start) });
    }
    return watched;
  }

  private count(hart: Hart, pc: number): boolean {
    const { reported } = this;
    if (reported?.hart === hart.id && reported.cycle === hart.cycle && reported.pc === pc) return false;
    let stops = false;
    this.breakpoints.forEach(({ address, hit = 1, harts }, index) => {
      if ((address | 0) !== pc || (harts && !harts.includes(hart.id)) || ++this.hits[index] < hit) return;
      this.core.halt({ reason: 'breakpoint', index });
      stops = true;
    });
    if (stops) this.reported = { hart: hart.id, cycle: hart.cycle, pc };
    return stops;
  }
}
