import type { FinishedRun, SystemEvent } from '@faultline/platform/system';
import { ErrorCode, Figure, Step } from '../guest/abi/index.js';
import { type Context, PLUGIN_NAME } from './options.js';
import { planOf } from './plan/plan.js';

export const STEP_NAMES: Readonly<Record<Step, string>> = {
  [Step.Load]: 'load',
  [Step.Loaded]: 'loaded',
  [Step.CutOff]: 'cut-off',
  [Step.Reset]: 'reset',
  [Step.Restart]: 'restart',
  [Step.Relocate]: 'relocate',
  [Step.TakeOver]: 'take-over',
  [Step.PowerOff]: 'power-off',
  [Step.Move]: 'move',
  [Step.Error]: 'error',
};

export const FIGURE_NAMES: Readonly<Record<Figure, string>> = {
  [Figure.Heartbeats]: 'heartbeats',
  [Figure.Overrun]: 'overrun',
  [Figure.Transaction]: 'transaction',
  [Figure.Message]: 'message',
};

export interface MemberMetrics {
  /** The instance that ran it last. */
  readonly node: string | null;
  /** When it first started. */
  readonly bootCycle: number | null;
  readonly starts: number;
  readonly deadlineMisses: number;
  /** The sum of the cycles of its lines, which changes if any of them moves. */
  readonly outputCycles: number;
  /** For a server: the most of a slot that it has needed. */
  readonly transactionCycles?: number;
}

export interface MosscaMetrics {
  /** With no mesh: those that the monitor has heard, by the end of each instance. */
  readonly heartbeats: number;
  readonly detections: number;
  readonly cutOffs: number;
  /** Of kernels, in place. */
  readonly restarts: number;
  readonly relocations: number;
  readonly takeOvers: number;
  /** Transactions that did not fit into their slots, which voids the bounds. */
  readonly overruns: number;
  readonly members: Readonly<Record<string, MemberMetrics>>;
}

export function metricsOf(run: { readonly metrics: Readonly<Record<string, unknown>> }): MosscaMetrics {
  return run.metrics[PLUGIN_NAME] as MosscaMetrics;
}

export function measure({ events, outputs }: FinishedRun, context: Context): MosscaMetrics {
  const own = events.filter(({ plugin }) => plugin === PLUGIN_NAME);
  const steps = (step: Step): SystemEvent[] => own.filter(({ kind, code }) => kind === 'step' && code === step);
  const figures = (figure: Figure): SystemEvent[] =>
    own.filter(({ kind, code }) => kind === 'measurement' && code === figure);
  const misses = steps(Step.Error).filter(({ detail }) => (detail & 0xff) === ErrorCode.DeadlineMissed);
  const creations = events.filter(({ kind }) => kind === 'domain-created');
  const plan = planOf(context);
  const members = (plan?.members ?? []).map(({ name, places, settings }): [string, MemberMetrics] => {
    const starts = creations.filter(({ domain }) =>
      places.some((it) => it.domain === domain && (it === places[0] || it.node.isSpare)),
    );
    starts.sort((a, b) => a.cycle - b.cycle);
    const instances = starts.map(({ instance }) => instance);
    const takeOver = steps(Step.TakeOver).some(({ detail }) => detail === places[1]?.node.instance.index);
    const transactions = figures(Figure.Transaction).filter(({ instance }) =>
      places.some(({ node }) => node.instance.name === instance),
    );
    const transactionCycles = Math.max(0, ...transactions.map(({ detail }) => detail)) * (plan?.cyclesPerTick ?? 0);
    return [
      name,
      {
        node: takeOver ? places[1].node.instance.name : (instances.at(-1) ?? null),
        bootCycle: starts[0]?.cycle ?? null,
        starts: starts.length,
        deadlineMisses: misses.filter(({ instance }) => instances.includes(instance)).length,
        outputCycles: places.flatMap(({ domain }) => outputs[domain]).reduce((total, { cycle }) => total + cycle, 0),
        ...(settings.server && { transactionCycles }),
      },
    ];
  });
  return {
    heartbeats: figures(Figure.Heartbeats).reduce((total, { detail }) => total + detail, 0),
    detections: own.filter(({ kind }) => kind === 'detected').length,
    cutOffs: steps(Step.CutOff).length,
    restarts: steps(Step.Restart).length,
    relocations: steps(Step.Relocate).length,
    takeOvers: steps(Step.TakeOver).length,
    overruns: figures(Figure.Overrun).length,
    members: Object.fromEntries(members),
  };
}
