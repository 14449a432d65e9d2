import type { Privilege } from '../api/observation.js';
import { decode, type Instruction } from '../isa/decode.js';
import { Access, Cause } from '../isa/privileged.js';
import { Use } from '../jit/translation.js';
import { FAULT } from '../memory/mmu.js';
import { NOT_MEMORY } from '../memory/physical.js';
import type { Core } from './core.js';
import { type Hart, Spin } from './hart.js';
import { interpret } from './interpreter.js';
import { Clock, PAGE_BITS, PAGE_BYTES, PAGE_MASK, TLB_FETCH_AT, Word } from './layout.js';
import { AbortReason } from './transactions.js';

const FETCH_HALVES = TLB_FETCH_AT / 2;

/** Runs one hart: in translated code where there is some, and otherwise an instruction at a time. */
export class Executor {
  private readonly halves: Uint16Array;

  constructor(private readonly core: Core) {
    this.halves = new Uint16Array(core.memory.words.buffer);
  }

  /** Until `limit`, or until an instruction does something that the scheduler must look at. */
  run(hart: Hart, limit: number): void {
    this.core.attention = false;
    if (hart.careful) return this.runCarefully(hart, limit);
    hart.trapped = false;
    // The work is in methods: V8 may optimise a long loop alone, and then starts every later call in slow code.
    while (this.enter(hart, limit) && this.interpretNext(hart) && hart.cycle < limit);
  }

  /**
   * Runs translated code, if there is some at the pc. It returns at an instruction that it cannot do, so that one is
   * always interpreted. False if no time is left for it.
   */
  private enter(hart: Hart, limit: number): boolean {
    const { code } = this.core;
    const pc = hart.words[Word.Pc];
    const use = code.pages[this.pageNumberOf(hart, pc)].uses[(pc & PAGE_MASK) >> 1];
    if (!(use & (hart.arrived ? Use.Entry : Use.Entry | Use.Step))) return true;
    code.enter(hart, limit);
    return hart.cycle < limit;
  }

  /** False if the scheduler must look. */
  private interpretNext(hart: Hart): boolean {
    const { core } = this;
    const pc = hart.words[Word.Pc];
    const offset = pc & PAGE_MASK;
    const number = this.pageNumberOf(hart, pc);
    const page = core.code.pages[number];
    // What is translated has no breakpoints, and needs no more profile unless it may become an entry point.
    if (!(page.uses[offset >> 1] & Use.Start) || hart.arrived) {
      if (core.triggers.stopsAt(hart, pc)) return false;
      if (number !== 0) core.code.profile(page, offset, hart.arrived);
      hart.arrived = false;
    }
    const inPage = number !== 0 && offset <= PAGE_BYTES - 4;
    const instruction = inPage ? decode(core.memory.view.getInt32(page.host + offset, true)) : this.fetch(hart, pc);
    if (instruction) interpret(core, hart, instruction);
    hart.clocks[Clock.Cycle]++;
    return !core.attention;
  }

  /** Of the code page, or 0 where the TLB misses. */
  private pageNumberOf(hart: Hart, address: number): number {
    return this.halves[hart.fetchTlb * 2 + FETCH_HALVES + (address >>> PAGE_BITS)];
  }

  /** Taking an interrupt, or aborting a transaction for it, uses the cycle. */
  interrupt(hart: Hart, irq: number): void {
    this.announce(hart);
    this.core.traps.interrupt(hart, irq);
    this.finishCycle(hart);
  }

  private runCarefully(hart: Hart, limit: number): void {
    const { core } = this;
    const { words, clocks } = hart;
    if (hart.speculating && core.transactions.hasConflict(hart)) {
      this.announce(hart);
      core.transactions.abort(hart, AbortReason.Conflict);
      return this.finishCycle(hart);
    }
    while (clocks[Clock.Cycle] < limit && !core.attention) {
      if (core.triggers.stopsAt(hart, words[Word.Pc])) return;
      this.announce(hart);
      // Translated code runs transactions too, so what happens inside them counts.
      if (hart.speculating) this.profile(hart, words[Word.Pc]);
      hart.trapped = false;
      const instruction = this.fetch(hart, words[Word.Pc]);
      if (instruction && words[Word.Skips] > 0) this.skip(hart, instruction);
      else if (instruction) this.interpretObserved(hart, instruction);
      this.finishCycle(hart);
    }
  }

  private profile(hart: Hart, pc: number): void {
    const { code } = this.core;
    const number = this.pageNumberOf(hart, pc);
    if (number !== 0) code.profile(code.pages[number], pc & PAGE_MASK, hart.arrived);
    hart.arrived = false;
  }

  private announce({ id, cycle, words }: Hart): void {
    this.core.observer?.instruction?.(id, cycle, words[Word.Pc] >>> 0, words[Word.Privilege] as Privilege);
  }

  private finishCycle(hart: Hart): void {
    this.core.stuck.holdRegisters(hart);
    hart.spin = Spin.None;
    hart.clocks[Clock.Cycle]++;
  }

  private interpretObserved(hart: Hart, instruction: Instruction): void {
    const { observer } = this.core;
    if (!observer) return interpret(this.core, hart, instruction);
    const { rd, rs1, rs2 } = instruction;
    if (rs1 !== 0) observer.registerRead?.(hart.id, hart.cycle, rs1);
    if (rs2 !== 0) observer.registerRead?.(hart.id, hart.cycle, rs2);
    interpret(this.core, hart, instruction);
    if (rd !== 0 && !hart.trapped) observer.registerWrite?.(hart.id, hart.cycle, rd);
  }

  private skip(hart: Hart, instruction: Instruction): void {
    hart.words[Word.Pc] += instruction.length;
    hart.clocks[Clock.Retired]++;
    if (--hart.words[Word.Skips] === 0) this.core.updateCare(hart);
  }

  /** Undefined after a trap. The halves of an instruction may lie in different pages. */
  fetch(hart: Hart, pc: number): Instruction | undefined {
    const { code, memory } = this.core;
    const number = this.pageNumberOf(hart, pc);
    if (number !== 0 && (pc & PAGE_MASK) <= PAGE_BYTES - 4) {
      return decode(memory.view.getInt32(code.pages[number].host + (pc & PAGE_MASK), true));
    }
    const low = this.fetchHalf(hart, pc);
    const high = hart.trapped || (low & 3) !== 3 ? 0 : this.fetchHalf(hart, (pc + 2) | 0);
    return hart.trapped ? undefined : decode(low | (high << 16));
  }

  private fetchHalf(hart: Hart, address: number): number {
    const { code, memory, mmu, observer, traps } = this.core;
    const number = this.pageNumberOf(hart, address);
    if (number !== 0) return memory.read(code.pages[number].host + (address & PAGE_MASK), 2);
    const physical = mmu.translate(hart, address, 2, Access.Execute);
    if (physical === FAULT) return 0;
    const host = memory.hostOf(physical, 2);
    if (host === NOT_MEMORY) {
      traps.raise(hart, Cause.FetchAccess, address);
      return 0;
    }
    observer?.memoryRead?.(hart.id, hart.cycle, physical, 2, 'fetch');
    if (mmu.isCacheable(hart, physical, Access.Execute)) {
      mmu.remember(hart, address, Access.Execute, code.pageAt(host & ~PAGE_MASK, address & ~PAGE_MASK).number);
    }
    return memory.read(host, 2);
  }
}
