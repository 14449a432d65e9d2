import type { Privilege } from '../api/observation.js';
import { type Cause, Mode, MPP_SHIFT, SPP_SHIFT, Status } from '../isa/privileged.js';
import type { Core } from './core.js';
import { type Hart, Spin } from './hart.js';
import { Word } from './layout.js';
import { AbortReason } from './transactions.js';

const INTERRUPT = 1 << 31;
/** External, software, timer; machine before supervisor. */
const INTERRUPT_ORDER = [11, 3, 7, 9, 1, 5];
/** From a mode's trap vector, the words of its other trap registers. */
const EPC = Word.Mepc - Word.Mtvec;
const CAUSE = Word.Mcause - Word.Mtvec;
const TVAL = Word.Mtval - Word.Mtvec;

/** Entering and leaving trap handlers. */
export class Traps {
  constructor(private readonly core: Core) {}

  /** The present instruction causes an exception. Inside a transaction it aborts that instead. */
  raise(hart: Hart, cause: Cause, value: number): void {
    if (hart.speculating) return this.core.transactions.abort(hart, AbortReason.Exception);
    hart.trapped = true;
    this.enter(hart, cause, value | 0, hart.words[Word.Medeleg]);
  }

  /** The number of the interrupt that the hart must take now, or 0. */
  dueInterrupt(hart: Hart): number {
    const { words } = hart;
    const pending = words[Word.Mip] & words[Word.Mie];
    const mode = words[Word.Privilege];
    const status = words[Word.Mstatus];
    let due = mode !== Mode.Machine || status & Status.Mie ? pending & ~words[Word.Mideleg] : 0;
    if (due === 0 && (mode === Mode.User || (mode === Mode.Supervisor && status & Status.Sie))) due = pending;
    if (due === 0) return 0;
    return INTERRUPT_ORDER.find((irq) => due & (1 << irq)) ?? 0;
  }

  interrupt(hart: Hart, irq: number): void {
    if (hart.speculating) this.core.transactions.abort(hart, AbortReason.Interrupt);
    else this.enter(hart, INTERRUPT | irq, 0, hart.words[Word.Mideleg]);
  }

  returnFromMachine(hart: Hart): void {
    const status = hart.words[Word.Mstatus];
    const restored = (status & ~(Status.Mie | Status.Mpp)) | (status & Status.Mpie ? Status.Mie : 0) | Status.Mpie;
    this.leave(hart, (status >> MPP_SHIFT) & 3, restored, Word.Mepc);
  }

  returnFromSupervisor(hart: Hart): void {
    const status = hart.words[Word.Mstatus];
    const restored = (status & ~(Status.Sie | Status.Spp)) | (status & Status.Spie ? Status.Sie : 0) | Status.Spie;
    this.leave(hart, (status >> SPP_SHIFT) & 1, restored, Word.Sepc);
  }

  private leave(hart: Hart, mode: Mode, status: number, epc: Word): void {
    const { words } = hart;
    words[Word.Mstatus] = mode === Mode.Machine ? status : status & ~Status.Mprv;
    words[Word.Pc] = words[epc];
    this.switchMode(hart, mode);
  }

  private enter(hart: Hart, cause: number, value: number, delegated: number): void {
    const { words } = hart;
    const from = words[Word.Privilege] as Privilege;
    const pc = words[Word.Pc];
    const old = words[Word.Mstatus];
    const to = from !== Mode.Machine && delegated & (1 << (cause & 31)) ? Mode.Supervisor : Mode.Machine;
    const vector = to === Mode.Machine ? Word.Mtvec : Word.Stvec;
    const status =
      to === Mode.Machine
        ? (old & ~(Status.Mie | Status.Mpie | Status.Mpp)) | (old & Status.Mie ? Status.Mpie : 0) | (from << MPP_SHIFT)
        : (old & ~(Status.Sie | Status.Spie | Status.Spp)) | (old & Status.Sie ? Status.Spie : 0) | (from << SPP_SHIFT);
    const handler = ((words[vector] & ~3) + (cause < 0 && words[vector] & 1 ? (cause & 31) * 4 : 0)) | 0;
    if (handler === pc && to === from && status === old) {
      if (words[vector + EPC] === pc && words[vector + CAUSE] === cause && words[vector + TVAL] === value)
        hart.spin = Spin.Trap;
    }
    words[vector + EPC] = pc;
    words[vector + CAUSE] = cause;
    words[vector + TVAL] = value;
    words[Word.Mstatus] = status;
    words[Word.Pc] = handler;
    hart.arrived = true;
    for (const listener of this.core.listeners) {
      listener.trap?.({
        hart: hart.id,
        cycle: hart.cycle,
        interrupt: cause < 0,
        cause: cause & 31,
        from,
        to,
        pc: pc >>> 0,
        value: value >>> 0,
      });
    }
    this.switchMode(hart, to);
  }

  private switchMode(hart: Hart, mode: Mode): void {
    const { core } = this;
    core.attention = true;
    core.sharing.dropReservation(hart);
    if (hart.words[Word.Privilege] === mode) return core.mmu.selectTlbs(hart);
    hart.words[Word.Privilege] = mode;
    core.contextChanged(hart, 1);
  }
}
