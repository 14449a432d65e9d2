import type { Instruction } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import type { Core } from './core.js';
import { PLAIN_CSRS } from './csrs.js';
import type { Executor } from './executor.js';
import type { Hart } from './hart.js';
import { interpret } from './interpreter.js';
import { Clock, Word } from './layout.js';

const MAX_PERIOD_CYCLES = 32;
/** Close traps in a row before a search, and after one that has failed. */
const FIRST_PATIENCE = 4;
const LATER_PATIENCE = 256;

/** Whether it works on the hart's registers alone. */
function isLocal({ kind, immediate }: Instruction): boolean {
  if (kind === Kind.Csr || kind === Kind.CsrImmediate) return PLAIN_CSRS.has(immediate);
  return kind <= Kind.Fence && kind !== Kind.Load && kind !== Kind.Store;
}

/**
 * After a fault, a trap handler often traps on its first access, for ever. Each trap costs as much as hundreds of
 * instructions, so once the hart's state has come round with no effect outside it, whole periods are skipped.
 */
export class TrapLoops {
  private readonly start = new Int32Array(Word.PmpEnd);
  private lastTrapCycle = 0;
  private patience = FIRST_PATIENCE;

  constructor(
    private readonly core: Core,
    private readonly executor: Executor,
  ) {}

  /** The hart has just trapped. It may run on, but not beyond `limit`. */
  trapped(hart: Hart, limit: number): void {
    const gap = hart.cycle - this.lastTrapCycle;
    this.lastTrapCycle = hart.cycle;
    if (gap < 0 || gap > MAX_PERIOD_CYCLES) this.patience = FIRST_PATIENCE;
    if (--this.patience > 0 || hart.careful || limit - hart.cycle < 2 * MAX_PERIOD_CYCLES) return;
    // An interrupt that is due would be taken before the next instruction.
    if (hart.words[Word.Mip] & hart.words[Word.Mie] && this.core.traps.dueInterrupt(hart) !== 0) return;
    this.patience = this.skipPeriods(hart, limit) ? FIRST_PATIENCE : LATER_PATIENCE;
    this.lastTrapCycle = hart.cycle;
  }

  private skipPeriods(hart: Hart, limit: number): boolean {
    const { core, start } = this;
    const { words, clocks } = hart;
    const [retired, deviceAccesses] = [clocks[Clock.Retired], core.bus.accesses];
    start.set(words.subarray(0, start.length));
    for (let period = 1; period <= MAX_PERIOD_CYCLES; period++) {
      if (core.stop || core.triggers.covers(words[Word.Pc])) return false;
      hart.trapped = false;
      const instruction = this.executor.fetch(hart, words[Word.Pc]);
      if (instruction) interpret(core, hart, instruction);
      clocks[Clock.Cycle]++;
      if (core.bus.accesses !== deviceAccesses || (instruction && !hart.trapped && !isLocal(instruction))) return false;
      if (!hart.trapped || core.stop || !start.every((value, index) => words[index] === value)) continue;
      const periods = Math.floor((limit - hart.cycle) / period);
      clocks[Clock.Retired] += periods * (clocks[Clock.Retired] - retired);
      clocks[Clock.Cycle] += periods * period;
      return true;
    }
    return false;
  }
}
