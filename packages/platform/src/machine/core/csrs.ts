import {
  ALL_IRQS,
  Counter,
  Csr,
  csrPrivilege,
  Irq,
  Mode,
  MPP_SHIFT,
  MSTATUS_BITS,
  SSTATUS_BITS,
  Status,
  STCE,
  SUPERVISOR_IRQS,
} from '../isa/privileged.js';
import { PMP_ENTRIES, writePmpAddress, writePmpConfig } from '../memory/pmp.js';
import type { Core } from './core.js';
import type { Hart } from './hart.js';
import { Clock, Word } from './layout.js';
import { readCounter, setCounter } from './timers.js';

/** RV32 with A, C, I, M, S and U. */
const MISA = 0x4014_1105;
const DELEGABLE_EXCEPTIONS = 0xb3ff;
const HIGH_HALF = 0x80;
export const RESERVED_MODE = 2;

/** A CSR that only holds bits: no other state changes with it, and privilege alone decides who may use it. */
export interface PlainCsr {
  readonly word: Word;
  readonly writable: number;
}

export const PLAIN_CSRS: ReadonlyMap<number, PlainCsr> = new Map(
  [
    [Csr.sscratch, Word.Sscratch, -1],
    [Csr.sepc, Word.Sepc, ~1],
    [Csr.scause, Word.Scause, -1],
    [Csr.stval, Word.Stval, -1],
    [Csr.scounteren, Word.Scounteren, -1],
    [Csr.senvcfg, Word.Senvcfg, 1],
    [Csr.mscratch, Word.Mscratch, -1],
    [Csr.mepc, Word.Mepc, ~1],
    [Csr.mcause, Word.Mcause, -1],
    [Csr.mtval, Word.Mtval, -1],
    [Csr.mcounteren, Word.Mcounteren, -1],
    [Csr.menvcfg, Word.Menvcfg, 1],
    [Csr.medeleg, Word.Medeleg, DELEGABLE_EXCEPTIONS],
    [Csr.mhartid, Word.Id, 0],
  ].map(([csr, word, writable]) => [csr, { word, writable }]),
);

function merge(words: Int32Array, word: Word, value: number, mask: number): void {
  words[word] = (words[word] & ~mask) | (value & mask);
}

function isCounter(csr: number, first: Csr): boolean {
  return (csr & ~(HIGH_HALF | 31)) === first;
}

/** CSRs that exist and hold nothing: identification, event counters, and a trigger module with no triggers. */
function readsAsZero(csr: number): boolean {
  return (
    csr === Csr.mstatush ||
    (csr >= Csr.mvendorid && csr <= Csr.mconfigptr) ||
    (csr >= Csr.tselect && csr <= Csr.tdata3) ||
    (csr >= Csr.mhpmevent3 && csr <= Csr.mhpmevent31) ||
    ((isCounter(csr, Csr.mcycle) || isCounter(csr, Csr.cycle)) && (csr & 31) >= 3)
  );
}

function offsetOf(counter: Counter): Word {
  return counter === Counter.Cycle ? Word.CycleOffset : Word.RetiredOffset;
}

/** What is added to the counter's offset, `ahead` instructions from now. */
function countOf(hart: Hart, counter: Counter, ahead: number): number {
  if (hart.words[Word.Mcountinhibit] & counter) return 0;
  return hart.clocks[counter === Counter.Cycle ? Clock.Cycle : Clock.Retired] + ahead;
}

function counterHalf(hart: Hart, counter: Counter, high: boolean): number {
  return readCounter(countOf(hart, counter, 0), hart.words, offsetOf(counter), high);
}

export class CsrFile {
  constructor(private readonly core: Core) {}

  /** Whether the hart's present privilege reaches the CSR. */
  mayUse(hart: Hart, csr: number): boolean {
    const { words } = hart;
    const mode = words[Word.Privilege];
    if (mode === Mode.Machine) return true;
    if (mode < csrPrivilege(csr)) return false;
    if (csr === Csr.satp) return !(words[Word.Mstatus] & Status.Tvm);
    if (csr === Csr.stimecmp || csr === Csr.stimecmph) {
      return !!(words[Word.Menvcfgh] & STCE) && !!(words[Word.Mcounteren] & Counter.Time);
    }
    if (!isCounter(csr, Csr.cycle)) return true;
    return !!(words[Word.Mcounteren] & (mode === Mode.User ? words[Word.Scounteren] : -1) & (1 << (csr & 31)));
  }

  read(hart: Hart, csr: number): number | undefined {
    const { words } = hart;
    switch (csr) {
      case Csr.sstatus:
        return words[Word.Mstatus] & SSTATUS_BITS;
      case Csr.satp:
        return words[Word.Satp];
      case Csr.sie:
        return words[Word.Mie] & words[Word.Mideleg];
      case Csr.sip:
        return words[Word.Mip] & words[Word.Mideleg];
      case Csr.stvec:
        return words[Word.Stvec];
      case Csr.stimecmp:
        return words[Word.Stimecmp];
      case Csr.stimecmph:
        return words[Word.StimecmpHigh];
      case Csr.mstatus:
        return words[Word.Mstatus];
      case Csr.misa:
        return MISA;
      case Csr.mideleg:
        return words[Word.Mideleg];
      case Csr.mie:
        return words[Word.Mie];
      case Csr.mip:
        return words[Word.Mip];
      case Csr.mtvec:
        return words[Word.Mtvec];
      case Csr.menvcfgh:
        return words[Word.Menvcfgh];
      case Csr.mcountinhibit:
        return words[Word.Mcountinhibit];
      case Csr.time:
      case Csr.timeh:
        return this.core.timers.readTime(hart, csr === Csr.timeh);
      case Csr.cycle:
      case Csr.cycleh:
      case Csr.mcycle:
      case Csr.mcycleh:
        return counterHalf(hart, Counter.Cycle, !!(csr & HIGH_HALF));
      case Csr.instret:
      case Csr.instreth:
      case Csr.minstret:
      case Csr.minstreth:
        return counterHalf(hart, Counter.Retired, !!(csr & HIGH_HALF));
    }
    const plain = PLAIN_CSRS.get(csr);
    if (plain) return words[plain.word];
    if (csr >= Csr.pmpcfg0 && csr < Csr.pmpcfg0 + PMP_ENTRIES / 4) return words[Word.PmpConfig + csr - Csr.pmpcfg0];
    if (csr >= Csr.pmpaddr0 && csr < Csr.pmpaddr0 + PMP_ENTRIES) return words[Word.PmpAddress + csr - Csr.pmpaddr0];
    return readsAsZero(csr) ? 0 : undefined;
  }

  /** The value that `csrrs` and `csrrc` change: for `mip` it leaves out the PLIC's line. */
  readForUpdate(hart: Hart, csr: number, value: number): number {
    return csr === Csr.mip ? (value & ~Irq.SupervisorExternal) | hart.words[Word.SoftwareSeip] : value;
  }

  /** The CSR must exist. `ahead` is 1 for an instruction, whose write holds from the next cycle, and 0 for the host. */
  write(hart: Hart, csr: number, value: number, ahead: 0 | 1): void {
    const { words } = hart;
    const { core } = this;
    core.attention = true;
    switch (csr) {
      case Csr.sstatus:
        merge(words, Word.Mstatus, value, SSTATUS_BITS);
        return core.mmu.selectTlbs(hart);
      case Csr.mstatus:
        merge(
          words,
          Word.Mstatus,
          value,
          ((value >> MPP_SHIFT) & 3) === RESERVED_MODE ? MSTATUS_BITS & ~Status.Mpp : MSTATUS_BITS,
        );
        return core.mmu.selectTlbs(hart);
      case Csr.satp:
        if (words[Word.Satp] === value) return;
        words[Word.Satp] = value;
        return core.contextChanged(hart, ahead);
      case Csr.sie:
        return merge(words, Word.Mie, value, words[Word.Mideleg]);
      case Csr.sip:
        return merge(words, Word.Mip, value, words[Word.Mideleg] & Irq.SupervisorSoftware);
      case Csr.mie:
        return merge(words, Word.Mie, value, ALL_IRQS);
      case Csr.mideleg:
        return merge(words, Word.Mideleg, value, SUPERVISOR_IRQS);
      case Csr.mip:
        words[Word.SoftwareSeip] = value & Irq.SupervisorExternal;
        return merge(
          words,
          Word.Mip,
          value | words[Word.LineSeip],
          SUPERVISOR_IRQS & ~(words[Word.Menvcfgh] & STCE ? Irq.SupervisorTimer : 0),
        );
      case Csr.stvec:
      case Csr.mtvec:
        if ((value & 3) < RESERVED_MODE) words[csr === Csr.mtvec ? Word.Mtvec : Word.Stvec] = value;
        return;
      case Csr.stimecmp:
      case Csr.stimecmph:
        words[csr === Csr.stimecmp ? Word.Stimecmp : Word.StimecmpHigh] = value;
        return core.timers.update(hart);
      case Csr.menvcfgh:
        words[Word.Menvcfgh] = value & STCE;
        return core.timers.update(hart);
      case Csr.mcountinhibit:
        return this.inhibit(hart, value, ahead);
      case Csr.mcycle:
      case Csr.mcycleh:
      case Csr.minstret:
      case Csr.minstreth:
        return this.writeCounter(hart, 1 << (csr & 31), !!(csr & HIGH_HALF), value, ahead);
    }
    const plain = PLAIN_CSRS.get(csr);
    if (plain) return merge(words, plain.word, value, plain.writable);
    if (readsAsZero(csr) || csr === Csr.misa) return;
    if (csr < Csr.pmpaddr0) writePmpConfig(words, csr - Csr.pmpcfg0, value);
    else writePmpAddress(words, csr - Csr.pmpaddr0, value);
    core.mmu.updateProtection(hart);
    core.mmu.selectTlbs(hart);
  }

  private writeCounter(hart: Hart, counter: Counter, high: boolean, value: number, ahead: number): void {
    const other = counterHalf(hart, counter, !high);
    setCounter(
      countOf(hart, counter, ahead),
      hart.words,
      offsetOf(counter),
      high ? other : value,
      high ? value : other,
    );
  }

  private inhibit(hart: Hart, value: number, ahead: number): void {
    for (const counter of [Counter.Cycle, Counter.Retired]) {
      if (!((hart.words[Word.Mcountinhibit] ^ value) & counter)) continue;
      const low = counterHalf(hart, counter, false);
      const high = counterHalf(hart, counter, true);
      hart.words[Word.Mcountinhibit] ^= counter;
      setCounter(countOf(hart, counter, ahead), hart.words, offsetOf(counter), low, high);
    }
  }
}
