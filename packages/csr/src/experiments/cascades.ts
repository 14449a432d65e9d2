// Cascading failures: the paper's timelines (figures 9 and 11), and a second failure at every instruction of a recovery.

import { type CampaignLaboratory, type Experiment, runWithFaults, type Verdict } from '@faultline/platform/faults';
import { type Cell, integerColumn, type System, type Table } from '@faultline/platform/system';
import { Figure } from '../../guest/protocol.js';
import { measurementsOf } from '../metrics.js';
import { killCores, metricsOf, microseconds } from './runs.js';
import { crowd } from './workloads.js';

/** When and where the recovery from one fault runs if nothing else fails. */
export interface Recovery {
  readonly designated: number;
  readonly reportedCycle: number;
  readonly acknowledgedCycle: number;
  readonly endCycle: number;
}

export function recoveryOf(run: Verdict): Recovery {
  const [removal] = metricsOf(run).removals;
  const end = run.events.find(({ kind, plugin }) => kind === 'recovered' && plugin === 'csr');
  if (!end || removal.designated === null) throw new Error(`The first fault was not recovered from: ${run.outcome}`);
  const { designated, reportedCycle, queueCycles } = removal;
  return { designated, reportedCycle, acknowledgedCycle: reportedCycle + (queueCycles ?? 0), endCycle: end.cycle };
}

export function isExactlyOnce(run: Verdict, faultyHarts: number): boolean {
  const { removals } = metricsOf(run);
  return (
    removals.length === faultyHarts && removals.every(({ stepCounts }) => stepCounts.every((count) => count === 1))
  );
}

/** Half way from the start of the workload to the probe, when every hart is at work. */
function middleCycle(system: System): number {
  const { events } = runWithFaults(system);
  const cycleOf = (kind: string): number => events.find((event) => event.kind === kind)?.cycle ?? 0;
  return Math.round((cycleOf('workload-started') + cycleOf('probe-started')) / 2);
}

const QUICK_STRIDE = 61;

export async function sweep(laboratory: CampaignLaboratory): Promise<Table[]> {
  const scenario = crowd({ program: 'kmeans', harts: 4, count: 8, args: [6, 0], mayLose: 2 });
  const rows: Cell[][] = [];
  for (const [fdu, htm] of [
    ['software', true],
    ['device', true],
    ['software', false],
  ] as const) {
    laboratory.progress(`fdu=${fdu}, htm=${htm}`);
    const system = await laboratory.build(scenario, { set: { 'csr.fdu': fdu, 'csr.htm': htm } });
    const first = `core,hart=2,cycle=${Math.round(middleCycle(system) / 2)}`;
    const { designated, reportedCycle, endCycle } = recoveryOf(runWithFaults(system, first));
    const faultList: string[] = [];
    for (let cycle = reportedCycle; cycle <= endCycle; cycle += laboratory.quick ? QUICK_STRIDE : 1) {
      faultList.push(`${first}; core,hart=${designated},cycle=${cycle}`);
    }
    const judge = (run: Experiment): boolean[] => [
      run.survived,
      isExactlyOnce(run, 2),
      metricsOf(run).lostLock !== null,
    ];
    const runs = await killCores(laboratory, system, { faultList }, judge);
    rows.push([fdu, String(htm), runs.length, ...[0, 1, 2].map((column) => runs.filter((run) => run[column]).length)]);
  }
  const counts = ['second faults', 'survived', 'each step exactly once', 'lock passed up'];
  return [
    {
      title: 'The designated core dies at each instruction of a recovery',
      columns: ['FDU', 'htm', ...counts.map(integerColumn)],
      rows,
    },
  ];
}

const TIMELINE_HARTS = 8;
const STEP_MICROSECONDS = 250;
const STEPS_BEFORE = 4;
const STEPS_AFTER = 24;

/** A hart samples its queue at each tick, so a dead one's line ends. */
function timeline(title: string, system: System, run: Verdict, faultCycle: number): Table {
  const samples = measurementsOf(run.events, Figure.QueueLength).map(({ hart, cycle, detail }) => ({
    hart,
    step: Math.ceil(microseconds(system, cycle - faultCycle) / STEP_MICROSECONDS),
    length: detail,
  }));
  const harts = Array.from({ length: TIMELINE_HARTS }, (_, hart) => hart);
  const lengthAt = (hart: number, step: number): Cell =>
    samples.filter((sample) => sample.hart === hart && step - sample.step >= 0 && step - sample.step <= 1).at(-1)
      ?.length ?? null;
  const steps = Array.from({ length: STEPS_BEFORE + STEPS_AFTER + 1 }, (_, index) => index - STEPS_BEFORE);
  const names = harts.map((hart) => `hart ${hart}`);
  const x = 'µs after the fault';
  return {
    title,
    columns: [integerColumn(x), ...names.map(integerColumn)],
    rows: steps.map((step) => [step * STEP_MICROSECONDS, ...harts.map((hart) => lengthAt(hart, step))]),
    chart: { kind: 'line', x, y: names, yLabel: 'threads in the run queue' },
    notes: [`Outcome: ${run.outcome}. Lost: ${run.lost.join(', ')}.`],
  };
}

export async function timelines(laboratory: CampaignLaboratory): Promise<Table[]> {
  const tasksOnEachHart = laboratory.quick ? 3 : 7;
  const count = TIMELINE_HARTS * tasksOnEachHart;
  const scenario = crowd({ program: 'kmeans', harts: TIMELINE_HARTS, count, args: [12, 0], mayLose: 2 });
  const system = await laboratory.build(scenario, { set: ['csr.htm=true', 'csr.statistics=true'] });
  const cycle = Math.round(middleCycle(system) / 2);
  const first = `core,hart=3,cycle=${cycle}`;
  const single = runWithFaults(system, first);
  const { designated, reportedCycle, acknowledgedCycle } = recoveryOf(single);
  const second = `core,hart=${designated},cycle=${Math.round((reportedCycle + acknowledgedCycle) / 2)}`;
  const cascade = runWithFaults(system, [first, second]);
  return [
    timeline('Run queues when hart 3 dies', system, single, cycle),
    timeline(`Run queues when hart 3 dies, and hart ${designated} before it acknowledges`, system, cascade, cycle),
  ];
}
