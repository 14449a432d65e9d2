import type { Machine } from '../../machine/index.js';
import type { Observation, System } from '../../system/index.js';
import { classify, countAlarms, type Alarms, type Ending } from './outcome.js';
import type { Verdict } from './result.js';

/** What the fault-free run put out. Its own alarms are no news in another run. */
export interface Reference {
  readonly observation: Observation;
  readonly alarms: Alarms;
}

export interface FinishedRun {
  readonly ending: Ending;
  readonly cycles: number;
  readonly observation: Observation;
  /** The host saw an unexpected trap in supervisor or machine mode. */
  readonly trapped: boolean;
  readonly machine: Machine;
}

export function judgeRun(system: System, run: FinishedRun, reference: Reference): Verdict {
  const { ending, cycles, observation } = run;
  const judgement = system.judge(observation, reference.observation);
  const events = system.events(observation.records);
  const alarms = countAlarms(events);
  const detected = system.scenario.firmware
    ? ending === 'detected'
    : run.trapped || alarms.wide > reference.alarms.wide;
  const exitCode = ending === 'exit' ? observation.exitCode : null;
  const alarmed = detected || alarms.any > reference.alarms.any;
  return {
    ...classify({ ending, exitCode, judgement, alarmed }),
    detected,
    exitCode,
    console: system.consoleText(observation.console),
    cycles,
    lost: judgement.lost,
    events,
    metrics: system.metrics(observation, run.machine),
  };
}

/** With nothing to compare it with, a run is right unless it says otherwise. A kernel does so by its exit code. */
export function judgeFaultFree(system: System, run: FinishedRun): Verdict {
  const observation = system.scenario.firmware ? run.observation : { ...run.observation, exitCode: 0 };
  return judgeRun(system, run, { observation, alarms: { any: 0, wide: 0 } });
}
