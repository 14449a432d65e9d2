import type { Core } from './core.js';
import { Executor } from './executor.js';
import { type Hart, Spin } from './hart.js';
import { Clock, ROUND_AT, RunState, TURN_AT, Word } from './layout.js';
import type { Rounds } from './rounds.js';
import { TrapLoops } from './trap-loops.js';

const TURN = TURN_AT / 4;

/** Gives each hart its turn in each round. Its whole position is the round, the turn and the harts' clocks. */
export class Scheduler {
  /** Whether the last `run` found that nothing can happen any more. */
  endless = false;
  private readonly executor: Executor;
  private readonly trapLoops: TrapLoops;
  private readonly round: Float64Array;
  /** Something other than waiting and spinning has happened in this round. */
  private busy = true;

  constructor(
    private readonly core: Core,
    public rounds: Rounds,
  ) {
    this.executor = new Executor(core);
    this.trapLoops = new TrapLoops(core, this.executor);
    this.round = new Float64Array(core.memory.words.buffer, ROUND_AT, 1);
  }

  get current(): Hart {
    const { harts, memory } = this.core;
    return harts[(this.rounds.firstHart(this.round[0]) + memory.words[TURN]) % harts.length];
  }

  /** Returns when `core.stop` is set, when a hart is about to spend its cycle in `deadlines`, or when it is endless. */
  run(deadlines: Float64Array): void {
    const { core, rounds, round } = this;
    const { harts } = core;
    const { words } = core.memory;
    this.endless = false;
    // The host may have changed anything, so a round that began before this call proves nothing.
    this.busy = true;
    for (;;) {
      const end = rounds.start(round[0] + 1);
      const first = rounds.firstHart(round[0]);
      for (; words[TURN] < harts.length; words[TURN]++) {
        const hart = harts[(first + words[TURN]) % harts.length];
        const deadline = deadlines[hart.id];
        this.runTurn(hart, Math.min(deadline, end));
        if (deadline < end || core.stop) return;
        core.sharing.endTurn(hart);
      }
      words[TURN] = 0;
      round[0]++;
      if (!this.busy && !this.skipQuietRounds(deadlines)) return;
      this.busy = false;
    }
  }

  private runTurn(hart: Hart, end: number): void {
    const { core } = this;
    const { words, clocks } = hart;
    core.current = hart;
    core.sharing.beginTurn(hart);
    while (clocks[Clock.Cycle] < end && !core.stop) {
      const cycle = clocks[Clock.Cycle];
      const due = Math.min(clocks[Clock.TimerDue], hart.eventDue);
      if (due <= cycle) {
        this.busy = true;
        if (clocks[Clock.TimerDue] <= cycle) core.timers.update(hart);
        else core.events.fireNext(hart);
        continue;
      }
      const limit = Math.min(end, due);
      const pending = (words[Word.Mip] & words[Word.Mie]) !== 0;
      if (words[Word.Status] === RunState.Running) this.advance(hart, limit, pending);
      else if (words[Word.Status] === RunState.Stopped || !pending) clocks[Clock.Cycle] = limit;
      else {
        words[Word.Status] = RunState.Running;
        core.contextChanged(hart, 0);
      }
    }
  }

  private advance(hart: Hart, limit: number, pending: boolean): void {
    const { core } = this;
    const start = hart.cycle;
    const deviceAccesses = core.bus.accesses;
    if (hart.tlbEpoch !== core.tlbs.epoch) core.mmu.selectTlbs(hart);
    const irq = pending ? core.traps.dueInterrupt(hart) : 0;
    hart.spin = Spin.None;
    if (irq === 0) this.executor.run(hart, limit);
    else this.executor.interrupt(hart, irq);
    if (irq === 0 && hart.trapped && hart.spin === Spin.None && !core.stop) this.skipTrapLoop(hart, limit);
    const reachedDevice = core.bus.accesses !== deviceAccesses;
    if (hart.spin !== Spin.None && (core.stop || reachedDevice || core.triggers.covers(hart.words[Word.Pc])))
      hart.spin = Spin.None;
    if (hart.spin === Spin.None || hart.cycle !== start + 1) this.busy = true;
    if (hart.spin !== Spin.None) this.passTime(hart, limit);
  }

  private skipTrapLoop(hart: Hart, limit: number): void {
    // The trapping instruction may have reached a device, and so brought a deadline forward.
    this.trapLoops.trapped(hart, Math.min(limit, hart.clocks[Clock.TimerDue], hart.eventDue));
    hart.spin = Spin.None;
  }

  private passTime({ clocks, words, spin }: Hart, until: number): void {
    if (spin === Spin.Jump && words[Word.Status] === RunState.Running)
      clocks[Clock.Retired] += until - clocks[Clock.Cycle];
    clocks[Clock.Cycle] = until;
  }

  /** After a round in which nothing happened, jumps to the round in which something will. False if there is none. */
  private skipQuietRounds(deadlines: Float64Array): boolean {
    const { harts, sharing } = this.core;
    let due = Infinity;
    for (const hart of harts) due = Math.min(due, hart.clocks[Clock.TimerDue], hart.eventDue);
    this.endless = due === Infinity;
    due = Math.min(due, ...deadlines);
    if (due === Infinity) return false;
    const target = this.rounds.containing(due);
    if (target <= this.round[0]) return true;
    this.round[0] = target;
    for (const hart of harts) {
      this.passTime(hart, this.rounds.start(target));
      sharing.endTurn(hart);
    }
    return true;
  }
}
