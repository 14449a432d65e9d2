import { EventContext, type TrapFrame, useRootTable } from '../common/index';
import { JobQueue, Worker } from './deferred/job';
import { EVENT_STACK_BYTES, kernelStacks, STACK_BYTES } from './entry';
import { HART_SET_WORDS, HartSet, KERNEL_HARTS } from './hart-set';
import { instance } from './instance';
import type { AddressSpace } from './memory/address-space';
import { sendIpis } from './sbi';
import { RunQueue } from './sched/run-queue';
import { Tick } from './sched/tick';
import { TimerQueue } from './timer';

/** What a hart has to look at before it leaves the kernel. A spurious bit is harmless. */
export const enum Attention {
  Calls = 1,
  Tasklets = 2,
  Rcu = 4,
  Work = 8,
  Balance = 16,
  Schedule = 32,
  Kicks = 64,
  /** Runs `onDeferred`. */
  Deferred = 128,
  All = 255,
}

export class Hart {
  /**
   * Where the next trap from user mode saves its registers.
   * @raw
   */
  frame: TrapFrame | null = null;
  /** @raw */
  readonly spill = array<u32>(2);
  /** @raw */
  readonly stackTop: u32;
  /**
   * `stvec` while the kernel runs.
   * @raw
   */
  trapVector: u32 = 0;
  /** @raw */
  readonly lockName: u32;
  /** @atomic */
  private attention: u32 = 0;
  /** Harts that this one owes an IPI. They are sent on the way out, so that no critical section calls the monitor. */
  private readonly kicks = new HartSet();
  private space: AddressSpace | null = null;

  readonly runQueue = new RunQueue(this);
  readonly timers = new TimerQueue();
  readonly tick = new Tick();
  readonly tasklets = new JobQueue(this, Attention.Tasklets);
  /** Work that is bound to this hart. */
  readonly work = new JobQueue(this, Attention.Work);
  readonly worker = new Worker();
  readonly eventContext = new EventContext();

  constructor(readonly index: u32) {
    this.lockName = index + 1;
    this.stackTop = addressOf(kernelStacks) + (index + 1) * STACK_BYTES;
  }

  get eventStackTop(): u32 {
    return this.stackTop - STACK_BYTES + EVENT_STACK_BYTES;
  }

  get isOnline(): boolean {
    return onlineHarts.has(this.index);
  }

  /** The address space in `satp`, or `null` for the kernel's own. */
  get loadedSpace(): AddressSpace | null {
    return this.space;
  }

  /** From any hart, in ordinary kernel code. */
  request(attention: u32): void {
    atomicOr(locationOf(this.attention), attention);
    const caller = thisHart();
    if (caller === this) return;
    caller.kicks.add(this.index);
    atomicOr(locationOf(caller.attention), Attention.Kicks);
  }

  /** As `request` with the IPI sent at once, as an event handler needs. */
  interrupt(attention: u32): void {
    atomicOr(locationOf(this.attention), attention);
    sendIpis(1, this.index);
  }

  takeAttention(): u32 {
    return this.attention === 0 ? 0 : atomicSwap(locationOf(this.attention), 0);
  }

  sendKicks(): void {
    for (let word: u32 = 0; word < HART_SET_WORDS; word++) {
      const mask = atomicSwap(locationOf(this.kicks.words[word]), 0);
      if (mask !== 0) sendIpis(mask, word * 32);
    }
  }

  /** On this hart. */
  load(space: AddressSpace | null): void {
    if (space === this.space) return;
    this.space = space;
    // Whoever changes a mapping now either sees this hart in the space, or is seen by it.
    fence();
    useRootTable(space === null ? instance.rootTable : space.rootTable);
  }
}

export const onlineHarts = new HartSet();
export const harts = objects(KERNEL_HARTS, (index) => new Hart(index));

/** @inline */
export function thisHart(): Hart {
  return fromAddress<Hart>(threadPointer());
}
