import type { EchoState, FinishedRun, SystemEvent } from '@faultline/platform/system';
import { Figure, Step } from '../guest/abi/index.js';
import { jobsOf } from './deadlines.js';
import { type Context, PLUGIN_NAME } from './options.js';

export const STEP_NAMES: Readonly<Record<Step, string>> = {
  [Step.FailOver]: 'fail-over',
  [Step.RestoreSandbox]: 'restore-sandbox',
  [Step.RestoreCheckpoint]: 'restore-checkpoint',
  [Step.RestoreComponent]: 'restore-component',
  [Step.RollBackComponent]: 'roll-back-component',
  [Step.Preempted]: 'preempted',
  [Step.Frozen]: 'frozen',
  [Step.Arrived]: 'arrived',
  [Step.Departed]: 'departed',
  [Step.VcpuMoved]: 'vcpu-moved',
  [Step.VcpuDropped]: 'vcpu-dropped',
};

export const FIGURE_NAMES: Readonly<Record<Figure, string>> = {
  [Figure.CheckpointMicroseconds]: 'checkpoint-microseconds',
  [Figure.Filtered]: 'filtered',
  [Figure.InheritedPeriod]: 'inherited-period',
  [Figure.MigratedBytes]: 'migrated-bytes',
  [Figure.CorruptMessage]: 'corrupt-message',
};

export interface SandboxMetrics {
  /** Jobs of its `quest-v/periodic` domains that came out by their deadline, and after it. */
  readonly jobsOnTime: number;
  readonly jobsLate: number;
  /** How close the latest of them came; null if there were none. */
  readonly leastSlackCycles: number | null;
  /** Of the whole sandbox, and of single components. */
  readonly restorations: number;
  readonly componentRestorations: number;
  /** Times that a recovery gave way to an interrupt inside the monitor. */
  readonly preemptions: number;
  /** Services that its replicas took over. */
  readonly takeovers: number;
  readonly filteredInterrupts: number;
  readonly corruptMessages: number;
  readonly checkpoints: number;
  readonly longestCheckpointMicroseconds: number;
}

export interface MigrationMetrics {
  readonly from: string;
  readonly to: string;
  readonly bytes: number;
  /** From being held at the source to being ready at the destination. */
  readonly downtimeCycles: number;
}

export interface QuestVMetrics {
  readonly sandboxes: Readonly<Record<string, SandboxMetrics>>;
  readonly migrations: readonly MigrationMetrics[];
  /** For each network device with an `echo` peer. */
  readonly services: Readonly<Record<string, Pick<EchoState, 'answered' | 'lastReplyCycle' | 'longestGapCycles'>>>;
}

function named(events: readonly SystemEvent[], ...names: string[]): SystemEvent[] {
  return events.filter(({ name = '' }) => names.includes(name));
}

function sandboxMetrics(
  name: string,
  events: readonly SystemEvent[],
  { outputs }: FinishedRun,
  { scenario }: Context,
): SandboxMetrics {
  const own = events.filter(({ instance }) => instance === name);
  const slacks = scenario.domains
    .filter(({ instance }) => instance === name)
    .flatMap((domain) => jobsOf(outputs[domain.name], scenario.machine.clockHz).map(({ slackCycles }) => slackCycles));
  // A restart of all sandboxes, or a takeover after a hart's death, is recorded on another sandbox's hart.
  const index = scenario.instances.findIndex((instance) => instance.name === name);
  const concerning = (...names: string[]): number =>
    named(events, ...names).filter(({ detail }) => detail === index).length;
  const checkpoints = named(own, 'checkpoint-microseconds').map(({ detail }) => detail);
  return {
    jobsOnTime: slacks.filter((slack) => slack >= 0).length,
    jobsLate: slacks.filter((slack) => slack < 0).length,
    leastSlackCycles: slacks.length === 0 ? null : slacks.reduce((least, slack) => Math.min(least, slack)),
    restorations: concerning('restore-sandbox', 'restore-checkpoint'),
    componentRestorations: named(own, 'restore-component', 'roll-back-component').length,
    preemptions: named(own, 'preempted').length,
    takeovers: concerning('fail-over'),
    filteredInterrupts: named(own, 'filtered').length,
    corruptMessages: named(own, 'corrupt-message').length,
    checkpoints: checkpoints.length,
    longestCheckpointMicroseconds: checkpoints.reduce((longest, time) => Math.max(longest, time), 0),
  };
}

/** Pairs each arrival with the last time that the same domain was frozen. */
function migrationsOf(events: readonly SystemEvent[], context: Context): MigrationMetrics[] {
  const originalOf = ({ instance, detail }: SystemEvent): string | undefined => {
    const name =
      context.scenario.domains.find((domain) => domain.instance === instance && domain.id === detail)?.name ?? '';
    return context.settings.domains[name]?.berthOf ?? name;
  };
  const steps = [...events].sort((a, b) => a.cycle - b.cycle);
  return named(steps, 'arrived').flatMap((arrival) => {
    const frozen = named(steps, 'frozen').findLast(
      (it) => it.cycle < arrival.cycle && originalOf(it) === originalOf(arrival),
    );
    const bytes =
      named(steps, 'migrated-bytes').find(({ cycle, hart }) => hart === arrival.hart && cycle >= arrival.cycle)
        ?.detail ?? 0;
    return frozen
      ? [{ from: frozen.instance, to: arrival.instance, bytes, downtimeCycles: arrival.cycle - frozen.cycle }]
      : [];
  });
}

export function measure(run: FinishedRun, context: Context): QuestVMetrics {
  const { instances, devices } = context.scenario;
  const events = run.events.filter(({ plugin }) => plugin === PLUGIN_NAME);
  const services = devices
    .filter((device) => device.type === 'network' && device.peer === 'echo')
    .map(({ name }) => {
      const { answered, lastReplyCycle, longestGapCycles } = run.observation.peers[name] as EchoState;
      return [name, { answered, lastReplyCycle, longestGapCycles }] as const;
    });
  return {
    sandboxes: Object.fromEntries(instances.map(({ name }) => [name, sandboxMetrics(name, events, run, context)])),
    migrations: migrationsOf(events, context),
    services: Object.fromEntries(services),
  };
}

/** The plugin's figures in the result of a run or a row of a campaign. */
export function metricsOf({ metrics }: { readonly metrics: Readonly<Record<string, unknown>> }): QuestVMetrics {
  return metrics[PLUGIN_NAME] as QuestVMetrics;
}
