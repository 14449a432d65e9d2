import type { HartStatus, Listener, Observer, Privilege } from '../api/observation.js';
import { Bus } from '../devices/bus.js';
import type { Htif } from '../devices/htif.js';
import type { Semihosting } from '../devices/semihosting.js';
import { CodeCache } from '../jit/code-cache.js';
import { DataAccess } from '../memory/access.js';
import { FenceChecker } from '../memory/fence-checker.js';
import { Mmu } from '../memory/mmu.js';
import { type PageCaches, PageFlag, PhysicalMemory, placeRegions } from '../memory/physical.js';
import { Protection } from '../memory/pmp.js';
import { Sharing } from '../memory/sharing.js';
import { TlbPool } from '../memory/tlb.js';
import type { Settings } from '../settings.js';
import { Outputs } from '../state/outputs.js';
import { CsrFile } from './csrs.js';
import { EventQueue } from './events.js';
import { Hart } from './hart.js';
import { Ending, ENDING_AT, EXIT_CODE_AT, RunState, TLB_BYTES, Word } from './layout.js';
import { StuckBits } from './stuck-bits.js';
import { Timers } from './timers.js';
import { Transactions } from './transactions.js';
import { Traps } from './traps.js';
import { Triggers } from './triggers.js';

export type Halt =
  | { readonly reason: 'ended' }
  | { readonly reason: 'requested' }
  | { readonly reason: 'breakpoint'; readonly index: number }
  | { readonly reason: 'watchpoint'; readonly index: number; readonly address: number };

export const STATUS_NAMES: readonly HartStatus[] = ['running', 'waiting', 'stopped'];
const WASM_PAGE_BYTES = 1 << 16;

/** Enough for the modes and address spaces of a small kernel on each hart, and within a 4 GiB memory. */
function tlbCount(harts: number): number {
  return Math.min(48 + 4 * harts, 256);
}

/** The parts of a machine, wired together, and the few signals that pass between them. */
export class Core {
  readonly memory: PhysicalMemory;
  readonly harts: readonly Hart[];
  readonly tlbs: TlbPool;
  readonly code: CodeCache;
  readonly mmu = new Mmu(this);
  readonly access: DataAccess;
  readonly sharing = new Sharing(this);
  readonly csrs = new CsrFile(this);
  readonly traps = new Traps(this);
  readonly triggers = new Triggers(this);
  readonly bus: Bus;
  readonly timers: Timers;
  readonly events: EventQueue;
  readonly stuck: StuckBits;
  readonly transactions: Transactions;
  readonly outputs: Outputs;
  readonly fences: FenceChecker | undefined;
  htif: Htif | undefined;
  semihosting: Semihosting | undefined;

  listeners: readonly Listener[] = [];
  observer: Observer | undefined;
  /** The hart whose turn it is. */
  current: Hart;
  /** Set when interrupts, deadlines or modes may have changed, to end the executor's loop after this instruction. */
  attention = false;
  stop: Halt | undefined;

  constructor(readonly settings: Settings) {
    this.bus = new Bus(settings);
    const { placed, end } = placeRegions(settings.memory);
    const tlbs = tlbCount(settings.harts);
    const pages = Math.ceil((end + tlbs * TLB_BYTES) / WASM_PAGE_BYTES);
    const wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const unprotected = new Protection();
    this.memory = new PhysicalMemory(wasm.buffer, placed, end, this.pageCaches());
    this.harts = Array.from({ length: settings.harts }, (_, id) => new Hart(id, wasm.buffer, unprotected));
    this.current = this.harts[0];
    this.tlbs = new TlbPool(this.memory, end, tlbs);
    this.access = new DataAccess(this, this.memory);
    this.timers = new Timers(this.memory.words, this.harts, settings.clockHz);
    this.code = new CodeCache(this, wasm);
    this.events = new EventQueue(this, settings.harts);
    this.stuck = new StuckBits(this);
    this.transactions = new Transactions(this, settings.harts, settings.transactions);
    this.outputs = new Outputs(this);
    this.fences = settings.checkFences ? new FenceChecker(settings.harts) : undefined;
  }

  get seesEveryAccess(): boolean {
    return this.observer !== undefined || this.fences !== undefined;
  }

  get ending(): Ending {
    return this.memory.words[ENDING_AT / 4];
  }

  get exitCode(): number {
    return this.memory.words[EXIT_CODE_AT / 4];
  }

  end(ending: Ending, exitCode = 0): void {
    this.memory.words[ENDING_AT / 4] = ending;
    this.memory.words[EXIT_CODE_AT / 4] = exitCode;
    this.halt({ reason: 'ended' });
  }

  halt(stop: Halt): void {
    this.stop ??= stop;
    this.attention = true;
  }

  stopHart(hart: Hart): void {
    if (hart.words[Word.Status] === RunState.Stopped) return;
    hart.words[Word.Status] = RunState.Stopped;
    this.transactions.discard(hart);
    this.sharing.dropReservation(hart);
    this.contextChanged(hart, 0);
  }

  /** Privilege, `satp` or the run state has changed, with effect `ahead` cycles from now. */
  contextChanged(hart: Hart, ahead: number): void {
    const { words } = hart;
    this.attention = true;
    if (hart === this.current) this.mmu.selectTlbs(hart);
    else hart.tlbEpoch = -1;
    for (const listener of this.listeners) {
      listener.context?.({
        hart: hart.id,
        cycle: hart.cycle + ahead,
        privilege: words[Word.Privilege] as Privilege,
        satp: words[Word.Satp] >>> 0,
        status: STATUS_NAMES[words[Word.Status]],
      });
    }
  }

  updateCare(hart: Hart): void {
    hart.speculating = hart.words[Word.TransactionDepth] > 0;
    hart.careful = hart.speculating || this.seesEveryAccess || hart.words[Word.Skips] > 0 || this.stuck.affects(hart);
    this.attention = true;
  }

  /** Works out again all that is cached beside the state. */
  refresh(): void {
    for (const hart of this.harts) {
      this.mmu.updateProtection(hart);
      this.events.updateDue(hart);
      this.updateCare(hart);
      hart.tlbEpoch = -1;
      hart.arrived = false;
    }
    this.sharing.rebuild();
  }

  private pageCaches(): PageCaches {
    return {
      written: (host, length, flags) => {
        if (flags & PageFlag.Code) this.code.written(host, length);
        if (flags & PageFlag.Table) this.tlbs.tableWritten(host, length);
      },
      replaced: (page, content, flags) => {
        this.code.replaced(page);
        if (flags & PageFlag.Table) this.tlbs.tableReplaced(page, content);
      },
      cleaned: (page) => this.tlbs.revokeWrites(page),
    };
  }
}
