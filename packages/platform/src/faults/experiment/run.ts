import type { Machine } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import type { Fault, Faults } from '../spec/fault.js';
import { parseFaults } from '../spec/parse.js';
import { Bench, checkLimit, sharedBench, type BenchSettings } from './bench.js';
import { endingOf } from './finish.js';
import { diagnoseIllegal, patienceCycles, runFaultFree } from './golden.js';
import type { RunResult } from './result.js';
import { FaultSchedule } from './schedule.js';
import { TrapWatch } from './traps.js';
import { judgeFaultFree } from './verdict.js';

const LINE_FEED = 10;
const LONGEST_CHUNK_BYTES = 4096;

export interface RunSettings extends BenchSettings {
  /** Gets the console as the run goes, a line at a time. */
  readonly onConsole?: (bytes: Uint8Array) => void;
  /** Called with the machine at cycle 0, to listen to it or to read it once the run has ended. */
  readonly onStart?: (machine: Machine) => void;
}

/** A run that has been set up. Its machine may be driven through `schedule` before `complete` is called. */
export interface PreparedRun {
  readonly machine: Machine;
  readonly schedule: FaultSchedule;
  readonly limitCycles: number;
  /** Runs on to the end with no short cut, so that the machine's final state is the real one. */
  complete(): RunResult;
}

function prepareFaultFree(
  system: System,
  { engine, limitCycles = patienceCycles(system) }: BenchSettings,
): PreparedRun {
  checkLimit(limitCycles);
  const machine = system.createMachine(engine && { engine });
  const traps = new TrapWatch(machine);
  const complete = (): RunResult => {
    const ending = runFaultFree(system, machine, limitCycles);
    const cycles = ending === 'hang' ? limitCycles : machine.cycle;
    const illegal = diagnoseIllegal(system, machine, ending, traps.illegal);
    return {
      ...judgeFaultFree(system, { ending, cycles, observation: system.observe(machine), trapped: false, machine }),
      instructions: machine.instructions,
      stateHash: machine.stateHash(),
      injections: [],
      warnings: illegal ? [`the fault-free run fails: ${illegal}`] : [],
    };
  };
  return { machine, schedule: new FaultSchedule(system, machine, []), limitCycles, complete };
}

function unlandedFaults({ faults, progress }: FaultSchedule): string[] {
  return faults.flatMap(({ fault, text }, index) => {
    if (progress.landed[index]) return [];
    const hits = progress.hits[index];
    const why = 'at' in fault ? `its instruction ran ${hits} ${hits === 1 ? 'time' : 'times'}` : 'the run ended first';
    return `the fault "${text}" was never injected: ${why}`;
  });
}

export function prepareOnBench(bench: Bench, faults: readonly Fault[], skipAhead: boolean): PreparedRun {
  const { machine, limitCycles, flaw } = bench;
  const schedule = bench.begin(bench.arm(faults), skipAhead);
  const complete = (): RunResult => {
    const ending = endingOf(schedule.run({ untilCycle: limitCycles })) ?? 'hang';
    return {
      ...bench.judge(ending, ending === 'hang' ? limitCycles : machine.cycle),
      instructions: machine.instructions,
      stateHash: machine.stateHash(),
      injections: schedule.progress.landings.map(({ armed, site }) => ({ fault: armed.text, ...site })),
      warnings: [...(flaw ? [flaw] : []), ...unlandedFaults(schedule)],
    };
  };
  return { machine, schedule, limitCycles, complete };
}

/** At cycle 0, on a machine of its own. */
export function prepareRun(system: System, faults: readonly Fault[], settings: BenchSettings): PreparedRun {
  if (faults.length === 0) return prepareFaultFree(system, settings);
  return prepareOnBench(new Bench(system, settings, faults), faults, false);
}

export function completeWatched(run: PreparedRun, { onConsole, onStart }: RunSettings): RunResult {
  onStart?.(run.machine);
  if (!onConsole) return run.complete();
  let line: number[] = [];
  const flush = (): void => {
    if (line.length > 0) onConsole(Uint8Array.from(line));
    line = [];
  };
  run.machine.listen({
    console: (byte) => {
      if (line.push(byte) === LONGEST_CHUNK_BYTES || byte === LINE_FEED) flush();
    },
  });
  const result = run.complete();
  flush();
  return result;
}

/** One run, judged against the golden run. With no faults it is the golden run, and the program runs only once. */
export function runWithFaults(system: System, faults: Faults = [], settings: RunSettings = {}): RunResult {
  const parsed = parseFaults(faults);
  if (parsed.length === 0 || settings.onConsole || settings.onStart) {
    return completeWatched(prepareRun(system, parsed, settings), settings);
  }
  return prepareOnBench(sharedBench(system, settings, parsed), parsed, true).complete();
}
