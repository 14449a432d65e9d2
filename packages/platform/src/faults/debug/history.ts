// Moves a run forwards and backwards. Runs repeat exactly, so going back is running again from an earlier snapshot.

import type { Breakpoint, Machine, Snapshot, Watchpoint } from '../../machine/index.js';
import type { SystemStop } from '../../system/index.js';
import { endingOf } from '../experiment/finish.js';
import type { PreparedRun } from '../experiment/run.js';
import type { Progress } from '../experiment/schedule.js';

const FIRST_GAP_CYCLES = 1 << 15;
const MAX_KEYFRAMES = 512;

/** Just before `hart` spends `cycle`, and after any fault that lands there. */
export interface Position {
  readonly hart: number;
  readonly cycle: number;
}

export interface Traps {
  readonly breakpoints: readonly Breakpoint[];
  readonly watchpoints: readonly Watchpoint[];
}

export type Halt = { readonly hart: number } & (
  | { readonly reason: 'step' | 'breakpoint' | 'fault' | 'begin' | 'end' }
  | { readonly reason: 'watchpoint'; readonly kind: Watchpoint['kind']; readonly address: number }
);

/** A long move, which pauses between its stretches so that it can be given up. */
export type Journey = Generator<undefined, Halt>;

interface Keyframe {
  readonly position: Position;
  readonly snapshot: Snapshot;
  readonly progress: Progress;
}

const NO_TRAPS: Traps = { breakpoints: [], watchpoints: [] };

function isAt(a: Position, b: Position): boolean {
  return a.hart === b.hart && a.cycle === b.cycle;
}

export class History {
  readonly machine: Machine;
  position: Position;
  /** Whether the run has ended or reached its limit. */
  isOver = false;
  private keyframes: Keyframe[] = [];
  private gapCycles = FIRST_GAP_CYCLES;
  /** Where the faults have been seen to land. */
  private landings: Position[] = [];

  constructor(private readonly run: PreparedRun) {
    this.machine = run.machine;
    this.position = { hart: this.machine.currentHart, cycle: 0 };
    this.forget();
  }

  /** After the debugger has changed the machine, the past no longer leads to the present. */
  forget(): void {
    this.keyframes = [this.keyframe()];
    this.landings = this.landings.slice(0, this.run.schedule.progress.landings.length);
  }

  /** Until a trap, the end, `goal`, or with `'fault'` the next fault. */
  *forward(traps: Traps, goal?: Position | 'fault'): Journey {
    const start = this.position;
    for (;;) {
      const nextKeyframe = this.keyframes[this.keyframes.length - 1].position.cycle + this.gapCycles;
      const pause = Math.min(Math.max(nextKeyframe, this.machine.cycle + 1), this.run.limitCycles);
      const stop = this.advance(traps, typeof goal === 'object' ? [goal, { cycle: pause }] : [{ cycle: pause }]);
      const { hart, cycle } = this.position;
      if (stop === 'landed') {
        if (goal === 'fault')
          return { reason: 'fault', hart: this.run.schedule.progress.landings.at(-1)?.site.hart ?? hart };
      } else if (this.isOver) return { reason: 'end', hart };
      else if (stop.reason === 'watchpoint') {
        // On RISC-V a debugger expects to be stopped before the access, and steps over it itself.
        this.goTo({ hart, cycle: cycle - 1 });
        return { reason: 'watchpoint', hart, kind: traps.watchpoints[stop.index].kind, address: stop.address };
      } else if (stop.reason === 'breakpoint') {
        if (!isAt(this.position, start)) return { reason: 'breakpoint', hart };
      } else if (stop.reason === 'requested' || (typeof goal === 'object' && isAt(this.position, goal))) {
        this.settle();
        return { reason: 'step', hart };
      } else {
        this.remember();
        yield;
      }
    }
  }

  /** One instruction or trap. A hart that waits is first followed until it wakes. */
  *step(hart: number, { watchpoints }: Traps): Journey {
    const view = this.machine.harts[hart];
    if (view.status === 'waiting') {
      const unlisten = this.machine.listen({ context: (event) => event.hart === hart && this.machine.requestStop() });
      try {
        yield* this.forward(NO_TRAPS);
      } finally {
        unlisten();
      }
      return { reason: this.isOver ? 'end' : 'step', hart };
    }
    return yield* this.forward({ breakpoints: [], watchpoints }, { hart, cycle: view.cycle + 1 });
  }

  stepBack(hart: number): Halt {
    const cycle = this.machine.harts[hart].cycle - 1;
    if (cycle < this.keyframes[0].snapshot.hartCycles[hart]) return { reason: 'begin', hart };
    this.goTo({ hart, cycle });
    return { reason: 'step', hart };
  }

  /** To the last trap before the present. Searches one stretch between keyframes after another. */
  *backward(traps: Traps): Journey {
    let end = this.position;
    for (let index = this.keyframeBefore(end); index >= 0; index--) {
      const found = this.lastTrap(this.keyframes[index], end, traps);
      end = found?.position ?? this.keyframes[index].position;
      this.goTo(end);
      if (found) return found.halt;
      yield;
    }
    return { reason: 'begin', hart: end.hart };
  }

  private lastTrap(from: Keyframe, end: Position, traps: Traps): { position: Position; halt: Halt } | undefined {
    this.restore(from);
    let found: { position: Position; halt: Halt } | undefined;
    while (!isAt(this.position, end) && !this.isOver) {
      const stop = this.advance(traps, [end]);
      const { position } = this;
      if (stop === 'landed') continue;
      if (stop.reason === 'cycle') break;
      if (stop.reason === 'watchpoint') {
        const { kind } = traps.watchpoints[stop.index];
        found = { position, halt: { reason: 'watchpoint', hart: position.hart, kind, address: stop.address } };
      } else if (stop.reason === 'breakpoint' && !isAt(position, end)) {
        found = { position, halt: { reason: 'breakpoint', hart: position.hart } };
      }
    }
    return found;
  }

  private advance(traps: Traps, deadlines: readonly { cycle: number; hart?: number }[]): SystemStop | 'landed' {
    const { schedule, limitCycles } = this.run;
    const stop = schedule.advance({ ...traps, deadlines });
    const hart = stop === 'landed' ? this.machine.currentHart : stop.hart;
    this.position = { hart, cycle: this.machine.harts[hart].cycle };
    while (this.landings.length < schedule.progress.landings.length) this.landings.push(this.position);
    this.isOver = stop !== 'landed' && (endingOf(stop) !== undefined || stop.cycle >= limitCycles);
    return stop;
  }

  /** A stop for a cycle comes before a breakpoint there, so a fault with `at` has yet to land. */
  private settle(): void {
    const next = this.landings[this.run.schedule.progress.landings.length];
    if (next && isAt(next, this.position)) this.advance(NO_TRAPS, []);
  }

  private goTo(position: Position): void {
    this.restore(this.keyframes[this.keyframeBefore(position)]);
    while (this.advance(NO_TRAPS, [position]) === 'landed');
    this.settle();
  }

  private keyframeBefore({ hart, cycle }: Position): number {
    return Math.max(
      0,
      this.keyframes.findLastIndex(({ snapshot }) => snapshot.hartCycles[hart] <= cycle),
    );
  }

  private keyframe(): Keyframe {
    return { position: this.position, snapshot: this.machine.snapshot(), progress: this.run.schedule.progress };
  }

  private restore({ position, snapshot, progress }: Keyframe): void {
    this.machine.restore(snapshot);
    this.run.schedule.progress = progress;
    [this.position, this.isOver] = [position, false];
  }

  private remember(): void {
    if (this.keyframes.push(this.keyframe()) < MAX_KEYFRAMES) return;
    this.keyframes = this.keyframes.filter((_, index) => index % 2 === 0);
    this.gapCycles *= 2;
  }
}
