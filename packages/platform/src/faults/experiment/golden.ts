import { explainTrap, type Machine, type Snapshot, type TrapEvent } from '../../machine/index.js';
import type { Observation, System } from '../../system/index.js';
import { firstIndex } from '../search.js';
import { endingOf, finishRun } from './finish.js';
import type { Ending } from './outcome.js';
import type { Deadline } from './schedule.js';

const FIRST_GAP_CYCLES = 128;
const MAX_CHECKPOINTS = 96;
/** Where no limit is set, a fault-free run is given up after so many cycles. */
const PATIENCE_CYCLES = { firmware: 10_000_000_000, kernel: 1_000_000_000 };
const FIRST_SUSPICION_CYCLES = 1 << 22;
/** A handler that does no more than report a trap and exit needs fewer cycles than this. */
const FATAL_HANDLER_CYCLES = 100_000;

export interface Checkpoint {
  /** A run that is told to stop at this cycle stops where the snapshot was taken. */
  readonly untilCycle: number;
  readonly snapshot: Snapshot;
}

export interface GoldenRun {
  readonly ending: Ending;
  readonly cycles: number;
  readonly instructions: number;
  /** Each hart's clock at the end. */
  readonly hartCycles: readonly number[];
  readonly observation: Observation;
  /** Evenly spaced, from cycle 0. */
  readonly checkpoints: readonly Checkpoint[];
  readonly final: Snapshot;
  readonly touchedPages: readonly number[];
}

export function patienceCycles({ scenario }: System): number {
  return scenario.limitCycles ?? PATIENCE_CYCLES[scenario.firmware ? 'firmware' : 'kernel'];
}

/** With no checkpoints, for a run that nothing will be compared with. */
export function runFaultFree(system: System, machine: Machine, limitCycles: number): Ending {
  return finishRun(system, machine, limitCycles, FIRST_SUSPICION_CYCLES);
}

/** The length is not known beforehand, so every other checkpoint is dropped whenever there are too many. */
export function recordGoldenRun(system: System, machine: Machine, limitCycles: number): GoldenRun {
  let checkpoints: Checkpoint[] = [{ untilCycle: 0, snapshot: machine.snapshot() }];
  let ending: Ending | undefined;
  for (let gap = FIRST_GAP_CYCLES; ending === undefined;) {
    const untilCycle = Math.min(checkpoints.length * gap, limitCycles);
    ending = endingOf(system.run(machine, { untilCycle })) ?? (untilCycle === limitCycles ? 'hang' : undefined);
    if (ending === undefined) checkpoints.push({ untilCycle, snapshot: machine.snapshot() });
    if (checkpoints.length < MAX_CHECKPOINTS) continue;
    checkpoints = checkpoints.filter((_, index) => index % 2 === 0);
    gap *= 2;
  }
  return {
    ending,
    cycles: machine.cycle,
    instructions: machine.instructions,
    hartCycles: machine.harts.map((hart) => hart.cycle),
    observation: system.observe(machine),
    checkpoints,
    final: machine.snapshot(),
    touchedPages: machine.touchedPages(),
  };
}

/** The last checkpoint from which a run can still stop at each of the deadlines. */
export function checkpointBefore({ checkpoints }: GoldenRun, deadlines: readonly Deadline[]): Checkpoint {
  const isLate = (index: number): boolean => {
    const { snapshot } = checkpoints[index];
    return deadlines.some(
      ({ cycle, hart }) => (hart === undefined ? snapshot.cycle : snapshot.hartCycles[hart]) > cycle,
    );
  };
  return checkpoints[firstIndex(checkpoints.length, isLate) - 1];
}

/** Names the illegal instruction in which a fault-free run ended, if it did. */
export function diagnoseIllegal(
  system: System,
  machine: Machine,
  ending: Ending,
  trap?: TrapEvent,
): string | undefined {
  if (!trap) return undefined;
  // Firmware may well try an instruction to see whether it exists, and go on.
  const failed = ending === 'exit' ? machine.exitCode !== 0 : ending !== 'end';
  const isCause = ending === 'hang' || !system.scenario.firmware || machine.cycle - trap.cycle < FATAL_HANDLER_CYCLES;
  return failed && isCause ? explainTrap(trap, system.firmware) : undefined;
}
