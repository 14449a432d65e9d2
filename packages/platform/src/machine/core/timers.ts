import { BOARD } from '../board.js';
import { Irq, STCE } from '../isa/privileged.js';
import type { Hart } from './hart.js';
import { Clock, TIME_OFFSET_AT, Word } from './layout.js';

const WORD_RANGE = 2 ** 32;
const OFFSET = TIME_OFFSET_AT / 4;
/** Later deadlines are never reached, and could not be counted exactly. */
const END_OF_TIME = 2 ** 52;

function joined(words: Int32Array, index: number): bigint {
  return (BigInt(words[index + 1] >>> 0) << 32n) | BigInt(words[index] >>> 0);
}

/** One half of `count` plus the 64-bit offset at `words[index]`. */
export function readCounter(count: number, words: Int32Array, index: number, high: boolean): number {
  const low = count + (words[index] >>> 0);
  return high ? (Math.floor(low / WORD_RANGE) + words[index + 1]) | 0 : low | 0;
}

/** Sets the offset so that the counter reads as these halves at `count`. */
export function setCounter(count: number, words: Int32Array, index: number, low: number, high: number): void {
  const difference = (low >>> 0) - count;
  words[index] = difference;
  words[index + 1] = high + Math.floor(difference / WORD_RANGE);
}

/** `mtime` as each hart sees it on its own clock, and the two timer interrupts that compare with it. */
export class Timers {
  readonly cyclesPerTick: number;

  constructor(
    private readonly shared: Int32Array,
    private readonly harts: readonly Hart[],
    clockHz: number,
  ) {
    this.cyclesPerTick = clockHz / BOARD.timebaseHz;
  }

  readTime(hart: Hart, high: boolean): number {
    return readCounter(this.ticksAt(hart.cycle), this.shared, OFFSET, high);
  }

  writeTime(hart: Hart, high: boolean, value: number): void {
    const other = this.readTime(hart, !high);
    setCounter(this.ticksAt(hart.cycle), this.shared, OFFSET, high ? other : value, high ? value : other);
    for (const each of this.harts) this.update(each);
  }

  /** Call when a comparison register changes, and when the hart's clock reaches `TimerDue`. */
  update(hart: Hart): void {
    const machine = this.compare(hart, Word.Mtimecmp, Irq.MachineTimer);
    const supervisor =
      hart.words[Word.Menvcfgh] & STCE ? this.compare(hart, Word.Stimecmp, Irq.SupervisorTimer) : Infinity;
    hart.clocks[Clock.TimerDue] = Math.min(machine, supervisor);
  }

  private ticksAt(cycle: number): number {
    return Math.floor(cycle / this.cyclesPerTick);
  }

  /** Sets or clears the interrupt, and returns the cycle at which it must next be set. */
  private compare(hart: Hart, index: number, irq: Irq): number {
    const { words } = hart;
    const now = this.ticksAt(hart.cycle);
    const ahead =
      (this.shared[OFFSET] | this.shared[OFFSET + 1]) === 0
        ? (words[index + 1] >>> 0) * WORD_RANGE + (words[index] >>> 0) - now
        : Number(joined(words, index) - BigInt.asUintN(64, BigInt(now) + joined(this.shared, OFFSET)));
    hart.setPending(irq, ahead <= 0);
    const due = Math.floor((now + ahead) * this.cyclesPerTick);
    if (ahead <= 0 || due > END_OF_TIME) return Infinity;
    return this.ticksAt(due) < now + ahead ? due + 1 : due;
  }
}
