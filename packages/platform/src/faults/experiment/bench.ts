import type { Engine, Machine, TraceRecord } from '../../machine/index.js';
import { InputError } from '../../support/index.js';
import type { System } from '../../system/index.js';
import { firstIndex } from '../search.js';
import type { Fault } from '../spec/fault.js';
import { armFaults, type ArmedFault } from './arm.js';
import { endingOf, finishRun } from './finish.js';
import { checkpointBefore, diagnoseIllegal, patienceCycles, recordGoldenRun } from './golden.js';
import type { Checkpoint, GoldenRun } from './golden.js';
import { countAlarms, type Ending } from './outcome.js';
import type { Site, Verdict } from './result.js';
import { deadlineOf, FaultSchedule } from './schedule.js';
import { TrapWatch } from './traps.js';
import { judgeRun, type Reference } from './verdict.js';

/** The default limit is `factor` golden runs and `spareCycles`. A kernel's spare time is for time-outs and reboots. */
const DEFAULT_LIMIT = { firmware: { factor: 3, spareCycles: 10_000 }, kernel: { factor: 2, spareCycles: 2_000_000 } };
/** A run is suspected of looping once it is this much longer than the golden run. */
const OVERDUE = 1.1;

export interface BenchSettings {
  readonly engine?: Engine;
  /** A run that has not ended by this cycle is a hang. By default the scenario's, or else set by the golden run. */
  readonly limitCycles?: number;
}

export function checkLimit(limitCycles: number | undefined): void {
  if (limitCycles === undefined || (Number.isSafeInteger(limitCycles) && limitCycles > 0)) return;
  throw new InputError(`the limit must be a whole number of cycles above 0, not ${limitCycles}`);
}

function sameRecord(a: TraceRecord, b: TraceRecord): boolean {
  return a.cycle === b.cycle && a.hart === b.hart && a.first === b.first && a.second === b.second;
}

/** A machine with its golden run, on which one experiment follows another. */
export class Bench {
  readonly machine: Machine;
  readonly traps: TrapWatch;
  readonly golden: GoldenRun;
  /** That of every run which the fault does not touch. */
  readonly goldenVerdict: Verdict;
  /** Why the golden run is no standard to judge by, if it is none. */
  readonly flaw: string | undefined;
  readonly limitCycles: number;
  private readonly reference: Reference;

  /** `expected` are checked first, so that a misspelt symbol does not wait for the golden run. */
  constructor(
    readonly system: System,
    { engine, limitCycles = system.scenario.limitCycles }: BenchSettings = {},
    expected: readonly Fault[] = [],
  ) {
    checkLimit(limitCycles);
    this.machine = system.createMachine(engine && { engine });
    this.arm(expected);
    this.traps = new TrapWatch(this.machine);
    this.golden = recordGoldenRun(system, this.machine, limitCycles ?? patienceCycles(system));
    const { ending, cycles, observation } = this.golden;
    const { factor, spareCycles } = DEFAULT_LIMIT[system.scenario.firmware ? 'firmware' : 'kernel'];
    this.limitCycles = limitCycles ?? (ending === 'hang' ? cycles : factor * cycles + spareCycles);
    this.reference = { observation, alarms: countAlarms(system.events(observation.records)) };
    this.flaw = this.findFlaw();
    this.traps.reset();
    this.goldenVerdict = this.judge(ending, cycles);
  }

  arm(faults: readonly Fault[]): ArmedFault[] {
    return armFaults(this.system, this.machine, faults);
  }

  /** Puts the machine at cycle 0 or, with `skipAhead`, at the last checkpoint before the faults. */
  begin(faults: readonly ArmedFault[], skipAhead: boolean): FaultSchedule {
    // A count of executions has to start with the run.
    const deadlines = faults.flatMap((armed) => ('at' in armed.fault ? { cycle: 0 } : (deadlineOf(armed) ?? [])));
    const { snapshot } = skipAhead ? checkpointBefore(this.golden, deadlines) : this.golden.checkpoints[0];
    this.machine.restore(snapshot);
    this.traps.reset();
    return new FaultSchedule(this.system, this.machine, faults);
  }

  /** Judges the machine as it stands. */
  judge(ending: Ending, cycles: number, observation = this.system.observe(this.machine)): Verdict {
    const trapped = this.traps.firstPrivileged !== undefined;
    return judgeRun(this.system, { ending, cycles, observation, trapped, machine: this.machine }, this.reference);
  }

  /** With every short cut: from a checkpoint, and no further than it takes to know the verdict. */
  experiment(faults: readonly ArmedFault[]): { verdict: Verdict; site: Site | null } {
    const schedule = this.begin(faults, true);
    const verdict = this.conclude(schedule);
    return { verdict, site: schedule.progress.landings[0]?.site ?? null };
  }

  private conclude(schedule: FaultSchedule): Verdict {
    const { system, machine, golden, limitCycles } = this;
    const judge = (ending: Ending): Verdict => this.judge(ending, ending === 'hang' ? limitCycles : machine.cycle);
    while (schedule.pending) {
      const stop = schedule.advance({ untilCycle: limitCycles });
      if (stop !== 'landed') return judge(endingOf(stop) ?? 'hang');
    }
    // Most faults vanish soon or never, so the comparisons thin out.
    const { checkpoints } = golden;
    let next = firstIndex(checkpoints.length, (index) => checkpoints[index].untilCycle > machine.cycle);
    for (let stride = 1; next < checkpoints.length; next += stride, stride *= 2) {
      const ending = endingOf(system.run(machine, { untilCycle: checkpoints[next].untilCycle }));
      if (ending) return judge(ending);
      const verdict = machine.stateEquals(checkpoints[next].snapshot) && this.rejoin(checkpoints[next]);
      if (verdict) return verdict;
    }
    // These may act again later, which a proof of an endless loop would miss.
    const lingers = schedule.faults.some(({ fault }) => fault.kind === 'skip' || (fault.kind === 'stuck' && fault.for));
    return judge(finishRun(system, machine, limitCycles, lingers ? limitCycles : golden.cycles * OVERDUE));
  }

  /** The state is the golden one again, so the rest of the run is too. What was put out until now may differ. */
  private rejoin({ snapshot }: Checkpoint): Verdict | undefined {
    const { system, machine, golden } = this;
    if (machine.outputEquals(snapshot)) {
      const records = machine.traceRecords();
      const isSameTrace =
        records.length === snapshot.traceLength &&
        records.every((record, index) => sameRecord(record, golden.observation.records[index]));
      if (isSameTrace && !this.traps.firstPrivileged) return this.goldenVerdict;
    } else if (system.scenario.firmware?.end.text !== undefined) return undefined;
    const observation = system.observe(machine, { golden: golden.observation, snapshot });
    // Plugins' metrics may read the machine at its end.
    if (system.plugins.length > 0) machine.restore(golden.final);
    return this.judge(golden.ending, golden.cycles, observation);
  }

  private findFlaw(): string | undefined {
    const { system, machine } = this;
    const { ending, cycles, observation } = this.golden;
    const illegal = diagnoseIllegal(system, machine, ending, this.traps.illegal);
    if (illegal) return `the fault-free run fails: ${illegal}`;
    if (ending === 'reset') return `the fault-free run resets the machine at cycle ${cycles}`;
    if (ending === 'detected') return `the fault-free run reports an error at cycle ${cycles}`;
    if (ending === 'hang') {
      const remedy = system.scenario.firmware ? ', or say in a scenario where the firmware ends (firmware.end)' : '';
      return `the fault-free run does not end within ${cycles} cycles; raise the limit${remedy}`;
    }
    if (system.scenario.firmware || observation.exitCode === 0) return undefined;
    const lastLine = system.consoleText(observation.console).trimEnd().split('\n').at(-1);
    return `the fault-free run exits with code ${observation.exitCode}${lastLine ? ` after "${lastLine}"` : ''}`;
  }
}

const benches = new WeakMap<System, { engine?: Engine; isDefaultLimit: boolean; bench: Bench }>();

/** Tests and sweeps make many runs and campaigns of one system, and share its golden run through this. */
export function sharedBench(system: System, settings: BenchSettings, expected?: readonly Fault[]): Bench {
  const { engine, limitCycles } = settings;
  const kept = benches.get(system);
  const isDefaultLimit = limitCycles === undefined;
  const fits = isDefaultLimit ? kept?.isDefaultLimit : kept?.bench.limitCycles === limitCycles;
  if (kept && fits && kept.engine === engine) return kept.bench;
  const bench = new Bench(system, settings, expected);
  benches.set(system, { engine, isDefaultLimit, bench });
  return bench;
}
