import type { AccessSize, Device, DeviceContext } from '@faultline/platform/machine';
import { FDU_BASE, FDU_FIRST_IRQ, FduRegister } from '../guest/protocol.js';

export interface FduSettings {
  readonly periodCycles: number;
  readonly timeoutCycles: number;
  readonly socketHarts: number;
  /** The harts of each instance. Only one of its own can remove a hart. */
  readonly groups: readonly (readonly number[])[];
}

interface Watch {
  health: 'sound' | 'faulty' | 'acknowledged';
  /** Null while the hart is excused. */
  lastBeatCycle: number | null;
  designated: number | null;
}

const MACHINE_MODE = 3;
const WORD_BYTES = 4;
const WORD_BITS = 32;

/**
 * The failure detection unit in hardware. It knows only what heartbeats tell it. It halts a hart that has fallen silent,
 * and interrupts a designated core in each period until that one acknowledges or falls silent too.
 */
export class FduDevice implements Device<Watch[]> {
  readonly name = 'fdu';
  readonly base = FDU_BASE;
  readonly size = FduRegister.End;
  readonly node = { name: 'fdu', properties: { compatible: 'faultline,fdu' } };
  state: Watch[];

  constructor(
    private readonly context: DeviceContext,
    private readonly settings: FduSettings,
  ) {
    this.state = Array.from({ length: context.harts }, () => ({
      health: 'sound',
      lastBeatCycle: null,
      designated: null,
    }));
  }

  start(): void {
    this.context.schedule(this.context.cycle + this.settings.periodCycles);
  }

  event(): void {
    const silent = [...this.state.keys()].filter((hart) => this.isSilent(hart));
    for (const hart of silent) this.declare(hart);
    this.remind();
    this.start();
  }

  read(offset: number, size: AccessSize): number | undefined {
    if (!this.admits(offset, size) || offset < FduRegister.Reports) return undefined;
    const first = ((offset - FduRegister.Reports) / WORD_BYTES) * WORD_BITS;
    const isMine = ({ health, designated }: Watch): boolean => health === 'faulty' && designated === this.context.hart;
    const watches = this.state.slice(first, first + WORD_BITS);
    return watches.reduce((mask, watch, bit) => mask | (Number(isMine(watch)) << bit), 0) >>> 0;
  }

  write(offset: number, hart: number, size: AccessSize): boolean {
    if (!this.admits(offset, size) || hart >= this.state.length) return false;
    const watch = this.state[hart];
    switch (offset) {
      case FduRegister.Beat:
        watch.lastBeatCycle = this.context.cycle;
        return true;
      case FduRegister.Leave:
        watch.lastBeatCycle = null;
        return true;
      case FduRegister.Declare:
        if (this.declare(hart)) this.remind();
        return true;
      case FduRegister.Acknowledge:
        if (watch.health === 'faulty') watch.health = 'acknowledged';
        return true;
      case FduRegister.Seen:
        this.context.setIrq(FDU_FIRST_IRQ + hart, false);
        return true;
      default:
        return false;
    }
  }

  private admits(offset: number, size: AccessSize): boolean {
    return this.context.privilege === MACHINE_MODE && size === WORD_BYTES && offset % WORD_BYTES === 0;
  }

  private isSilent(hart: number): boolean {
    const { lastBeatCycle } = this.state[hart];
    return lastBeatCycle !== null && this.context.cycle - lastBeatCycle > this.settings.timeoutCycles;
  }

  private isUsable(hart: number): boolean {
    const { health, lastBeatCycle } = this.state[hart];
    return health === 'sound' && lastBeatCycle !== null && !this.isSilent(hart);
  }

  /** Whether that is news. With nobody left to remove it, a hart is better left running. */
  private declare(hart: number): boolean {
    const watch = this.state[hart];
    const designated = watch.health === 'sound' ? this.choose(hart) : null;
    if (designated === null) return false;
    this.context.stopHart(hart);
    watch.health = 'faulty';
    // Double recovery: what the hart had not acknowledged goes to the same core as its own removal.
    for (const other of this.state) if (other === watch || other.designated === hart) other.designated = designated;
    return true;
  }

  private remind(): void {
    this.state.forEach((watch, hart) => {
      if (watch.health !== 'faulty') return;
      if (watch.designated === null || !this.isUsable(watch.designated)) watch.designated = this.choose(hart);
      if (watch.designated !== null) this.context.setIrq(FDU_FIRST_IRQ + watch.designated, true);
    });
  }

  /** The lowest living hart in another socket, which is less likely to share the cause, or else in the same. */
  private choose(faulty: number): number | null {
    const { groups, socketHarts } = this.settings;
    const socketOf = (hart: number): number => Math.floor(hart / socketHarts);
    const group = groups.find((harts) => harts.includes(faulty)) ?? [];
    const living = group.filter((hart) => hart !== faulty && this.isUsable(hart));
    return living.find((hart) => socketOf(hart) !== socketOf(faulty)) ?? living.at(0) ?? null;
  }
}
