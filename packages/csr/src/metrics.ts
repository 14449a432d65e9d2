import type { SystemEvent } from '@faultline/platform/system';
import { Figure, LockClass, RECOVERY_STEPS, Step } from '../guest/protocol.js';

export const STEP_NAMES: Readonly<Record<Step, string>> = {
  [Step.MarkFaulty]: 'mark-faulty',
  [Step.ResetInterrupts]: 'reset-interrupts',
  [Step.MigrateTasklets]: 'migrate-tasklets',
  [Step.QueueWork]: 'queue-work',
  [Step.CloseTask]: 'close-task',
  [Step.MigrateWork]: 'migrate-work',
  [Step.UpdateServices]: 'update-services',
  [Step.MigrateThreads]: 'migrate-threads',
  [Step.Reported]: 'reported',
  [Step.Acknowledged]: 'acknowledged',
  [Step.Collected]: 'collected',
};

export const FIGURE_NAMES: Readonly<Record<Figure, string>> = {
  [Figure.Watched]: 'watched',
  [Figure.LostLock]: 'lost-lock',
  [Figure.QueueLength]: 'queue-length',
  [Figure.Commits]: 'commits',
  [Figure.Aborts]: 'aborts',
  [Figure.Fallbacks]: 'fallbacks',
};

const LOCK_CLASS_NAMES = {
  [LockClass.Scheduler]: 'scheduler',
  [LockClass.Memory]: 'memory',
  [LockClass.Timer]: 'timer',
  [LockClass.Device]: 'device',
  [LockClass.Other]: 'other',
} as const;

export type LockClassName = (typeof LOCK_CLASS_NAMES)[LockClass];

/** Spans are null where the removal did not get that far. */
export interface RemovalMetrics {
  readonly instance: string;
  /** Counted from the instance's first. */
  readonly hart: number;
  readonly reportedCycle: number;
  /** The hart that acknowledged, by its id in the machine. */
  readonly designated: number | null;
  /** T_q: from the report to the acknowledgement. */
  readonly queueCycles: number | null;
  /** T_e is these two together: from the acknowledgement to the last tasklet, and on to the last work item. */
  readonly taskletCycles: number | null;
  readonly workCycles: number | null;
  /** How often each of the eight steps took effect. */
  readonly stepCounts: readonly number[];
}

export interface TransactionMetrics {
  readonly commits: number;
  readonly aborts: number;
  readonly fallbacks: number;
}

/** A type and no interface, so that it fits the plain record that a run's metrics are. */
export type CsrMetrics = {
  readonly watchedHarts: number;
  readonly removals: readonly RemovalMetrics[];
  /** The kind of the first lock that was found in the hands of a dead hart. */
  readonly lostLock: LockClassName | null;
  /** Null without the options `htm` and `statistics`. */
  readonly transactions: TransactionMetrics | null;
};

function ownRecords(events: readonly SystemEvent[], kind: 'step' | 'measurement', code: number): SystemEvent[] {
  return events.filter((event) => event.plugin === 'csr' && event.kind === kind && event.code === code);
}

export function measurementsOf(events: readonly SystemEvent[], figure: Figure): SystemEvent[] {
  return ownRecords(events, 'measurement', figure);
}

function span(from: SystemEvent | undefined, to: SystemEvent | undefined): number | null {
  return from && to ? to.cycle - from.cycle : null;
}

function describeRemoval(events: readonly SystemEvent[], report: SystemEvent): RemovalMetrics {
  const { instance, detail: hart } = report;
  const own = events.filter((event) => event.instance === instance && event.detail === hart);
  const first = (step: Step): SystemEvent | undefined => ownRecords(own, 'step', step).at(0);
  const acknowledgement = ownRecords(own, 'step', Step.Acknowledged).at(-1);
  return {
    instance,
    hart,
    reportedCycle: report.cycle,
    designated: acknowledgement?.hart ?? null,
    queueCycles: span(report, acknowledgement),
    taskletCycles: span(acknowledgement, first(Step.QueueWork)),
    workCycles: span(first(Step.QueueWork), first(Step.MigrateThreads)),
    stepCounts: Array.from({ length: RECOVERY_STEPS }, (_, step) => ownRecords(own, 'step', step).length),
  };
}

function countTransactions(events: readonly SystemEvent[]): TransactionMetrics | null {
  const sum = (figure: Figure): number => measurementsOf(events, figure).reduce((all, { detail }) => all + detail, 0);
  const commits = sum(Figure.Commits);
  return commits === 0 ? null : { commits, aborts: sum(Figure.Aborts), fallbacks: sum(Figure.Fallbacks) };
}

/** The figures of one run, from its trace. */
export function measure(events: readonly SystemEvent[]): CsrMetrics {
  const reports = ownRecords(events, 'step', Step.Reported);
  const firstReports = reports.filter(
    (report) =>
      report === reports.find(({ instance, detail }) => instance === report.instance && detail === report.detail),
  );
  const lostLock = measurementsOf(events, Figure.LostLock).at(0);
  return {
    watchedHarts: new Set(measurementsOf(events, Figure.Watched).map(({ hart }) => hart)).size,
    removals: firstReports.map((report) => describeRemoval(events, report)),
    lostLock: lostLock ? (LOCK_CLASS_NAMES[lostLock.detail as LockClass] ?? 'other') : null,
    transactions: countTransactions(events),
  };
}
