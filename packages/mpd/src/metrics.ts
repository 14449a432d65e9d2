import type { FinishedRun, SystemEvent } from '@faultline/platform/system';
import { Figure, Step } from '../guest/protocol.js';
import { componentsOf } from './graph.js';
import type { Context } from './options.js';

export const STEP_NAMES = {
  [Step.Contain]: 'contain',
  [Step.Unwind]: 'unwind',
  [Step.Restart]: 'restart',
  [Step.Quarantine]: 'quarantine',
  [Step.RestartDomain]: 'restart-domain',
  [Step.ExtendStale]: 'extend-stale',
};

export const FIGURE_NAMES = {
  [Figure.WindowCycles]: 'cycles',
  [Figure.Invocations]: 'invocations',
  [Figure.KernelInvocations]: 'kernelInvocations',
  [Figure.IsolationCycles]: 'isolationCycles',
  [Figure.Group]: 'group',
  [Figure.Merges]: 'merges',
  [Figure.Splits]: 'splits',
  [Figure.PolicyCycles]: 'policyCycles',
} as const;

type Counts = Record<Exclude<(typeof FIGURE_NAMES)[keyof typeof FIGURE_NAMES], 'group'>, number>;

/** One period of the policy. Its splits came at its end, and its merges there or after its first quarter. */
export interface PolicyWindow extends Readonly<Counts> {
  readonly instance: string;
  readonly endCycle: number;
  /** The protection domains with more than one component. */
  readonly groups: readonly (readonly string[])[];
  readonly protectionDomains: number;
  readonly exposure: number;
}

export type MpdMetrics = {
  readonly merges: number;
  readonly splits: number;
  readonly policyCycles: number;
  /** The mean over the windows; `null` where there were none. */
  readonly exposure: number | null;
  /** For each restart, the components or the domain that it took in. */
  readonly restarts: readonly (readonly string[])[];
};

/** The mean, over all components, of how many components can write to one (section 5.4.4). */
export function faultExposure(groups: readonly { readonly length: number }[], components: number): number {
  return 1 + groups.reduce((sum, { length }) => sum + length * (length - 1), 0) / components;
}

function namesIn(set: number, names: readonly string[]): string[] {
  return names.filter((_, index) => (set >> index) & 1);
}

/** `namesOf` gives an instance's components in the scenario's order. */
export function policyWindows(
  events: readonly SystemEvent[],
  namesOf: (instance: string) => readonly string[],
): PolicyWindow[] {
  const open = new Map<string, { endCycle: number; counts: Partial<Counts>; groups: string[][] }>();
  const windows: PolicyWindow[] = [];
  for (const { kind, plugin, name, instance, cycle, detail } of events) {
    if (kind !== 'measurement' || plugin !== 'mpd') continue;
    if (name === 'cycles') open.set(instance, { endCycle: cycle, counts: {}, groups: [] });
    const current = open.get(instance);
    if (!current) continue;
    const { endCycle, counts, groups } = current;
    if (name === 'group') groups.push(namesIn(detail, namesOf(instance)));
    else counts[name as keyof Counts] = detail;
    if (name !== 'policyCycles') continue;
    const { length } = namesOf(instance);
    const protectionDomains = length - groups.flat().length + groups.length;
    const exposure = faultExposure(groups, length);
    windows.push({ ...(counts as Counts), instance, endCycle, groups, protectionDomains, exposure });
    open.delete(instance);
  }
  return windows;
}

export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export function measure({ events }: FinishedRun, context: Context): MpdMetrics {
  const { instances, domains } = context.scenario;
  const names = new Map(
    instances.map(({ name }) => [name, componentsOf(context, name).map(({ domain }) => domain.name)]),
  );
  const namesOf = (instance: string): string[] => names.get(instance) ?? [];
  const windows = policyWindows(events, namesOf);
  return {
    merges: sumOf(windows, (each) => each.merges),
    splits: sumOf(windows, (each) => each.splits),
    policyCycles: sumOf(windows, (each) => each.policyCycles),
    exposure: windows.length === 0 ? null : sumOf(windows, (each) => each.exposure) / windows.length,
    restarts: events.flatMap(({ kind, plugin, name, instance, detail }) => {
      if (kind !== 'step' || plugin !== 'mpd') return [];
      if (name === 'restart') return [namesIn(detail, namesOf(instance))];
      const restarted = domains.filter((domain) => domain.instance === instance && domain.id === detail);
      return name === 'restart-domain' ? [restarted.map((domain) => domain.name)] : [];
    }),
  };
}
