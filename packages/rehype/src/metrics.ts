import type { SystemEvent } from '@faultline/platform/system';
import { Figure, Step } from '../guest/protocol.js';

export const STEP_NAMES: Readonly<Record<Step, string>> = {
  [Step.Handled]: 'handled',
  [Step.Interrupted]: 'interrupted',
  [Step.Retired]: 'retired',
  [Step.Stopped]: 'stopped',
  [Step.Restarted]: 'restarted',
  [Step.MemoryRebuilt]: 'memory-rebuilt',
  [Step.HypercallRetried]: 'hypercall-retried',
  [Step.HypercallCompleted]: 'hypercall-completed',
  [Step.DomainRestarted]: 'domain-restarted',
  [Step.Relapsed]: 'relapsed',
  [Step.PristineMended]: 'pristine-mended',
};

export const FIGURE_NAMES: Readonly<Record<Figure, string>> = {
  [Figure.Watched]: 'watched',
  [Figure.HeapBytes]: 'heap-bytes',
  [Figure.UsedFrames]: 'used-frames',
};

/** One recovery that came to its end. */
export interface RecoveryMetrics {
  readonly instance: string;
  /** When the failure handler was entered. */
  readonly cycle: number;
  /** From then until the threads are runnable again. The next three add up to it. */
  readonly cycles: number;
  readonly stopCycles: number;
  /** Reloading and booting the kernel, and any attempts that failed. */
  readonly restartCycles: number;
  readonly reintegrateCycles: number;
  /** In use afterwards. */
  readonly heapBytes: number;
  readonly usedFrames: number;
}

/** A type and no interface, so that it fits the plain record that a run's metrics are. */
export type RehypeMetrics = {
  readonly watchedHarts: number;
  readonly recoveries: readonly RecoveryMetrics[];
  readonly relapses: number;
  readonly retriedHypercalls: number;
  /** They had taken effect, by the commit mark or the log. */
  readonly completedHypercalls: number;
  readonly restartedDomains: number;
  readonly retiredHarts: number;
};

function select(events: readonly SystemEvent[], kind: 'step' | 'measurement', code: Step | Figure): SystemEvent[] {
  return events.filter((event) => event.kind === kind && event.code === code);
}

function describeRecovery(before: readonly SystemEvent[], end: SystemEvent): RecoveryMetrics {
  const own = before.filter(({ instance }) => instance === end.instance);
  const cycleOf = (step: Step): number => select(own, 'step', step).at(-1)?.cycle ?? end.cycle;
  const valueOf = (figure: Figure): number => select(own, 'measurement', figure).at(-1)?.detail ?? 0;
  const [handled, stopped, restarted] = [Step.Handled, Step.Stopped, Step.Restarted].map(cycleOf);
  return {
    instance: end.instance,
    cycle: handled,
    cycles: end.cycle - handled,
    stopCycles: stopped - handled,
    restartCycles: restarted - stopped,
    reintegrateCycles: end.cycle - restarted,
    heapBytes: valueOf(Figure.HeapBytes),
    usedFrames: valueOf(Figure.UsedFrames),
  };
}

/** The figures of one run, from its trace. */
export function measure(events: readonly SystemEvent[]): RehypeMetrics {
  const own = events.filter(({ plugin }) => plugin === 'rehype');
  const count = (step: Step): number => select(own, 'step', step).length;
  return {
    watchedHarts: new Set(select(own, 'measurement', Figure.Watched).map(({ hart }) => hart)).size,
    recoveries: own.flatMap((event, at) =>
      event.kind === 'recovered' ? describeRecovery(own.slice(0, at), event) : [],
    ),
    relapses: count(Step.Relapsed),
    retriedHypercalls: count(Step.HypercallRetried),
    completedHypercalls: count(Step.HypercallCompleted),
    restartedDomains: count(Step.DomainRestarted),
    retiredHarts: count(Step.Retired),
  };
}
