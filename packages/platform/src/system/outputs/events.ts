import { Cause, RecordKind, RecordShift, Scope } from '../../../guest/abi/index.js';
import type { TraceRecord } from '../../machine/index.js';
import type { EventKind, FailureScope, SystemEvent } from '../api/outputs.js';
import type { Plugin } from '../api/plugin.js';
import { instanceOfHart } from '../map/symbols.js';
import type { Scenario } from '../scenario/scenario.js';

const KINDS: Readonly<Record<RecordKind, EventKind>> = {
  [RecordKind.WorkloadStarted]: 'workload-started',
  [RecordKind.ProbeStarted]: 'probe-started',
  [RecordKind.Detected]: 'detected',
  [RecordKind.Escalated]: 'escalated',
  [RecordKind.Step]: 'step',
  [RecordKind.Recovered]: 'recovered',
  [RecordKind.Halted]: 'halted',
  [RecordKind.DomainCreated]: 'domain-created',
  [RecordKind.DomainExited]: 'domain-exited',
  [RecordKind.DomainLost]: 'domain-lost',
  [RecordKind.InstanceLost]: 'instance-lost',
  [RecordKind.Measurement]: 'measurement',
};

const SCOPES: Readonly<Record<Scope, FailureScope>> = {
  [Scope.Object]: 'object',
  [Scope.Domain]: 'domain',
  [Scope.Hart]: 'hart',
  [Scope.Kernel]: 'kernel',
  [Scope.Instance]: 'instance',
};

const CAUSES: Readonly<Record<Cause, string>> = {
  [Cause.KernelTrap]: 'kernel-trap',
  [Cause.Panic]: 'panic',
  [Cause.DoubleFault]: 'double-fault',
  [Cause.DomainTrap]: 'domain-trap',
  [Cause.Corruption]: 'corruption',
  [Cause.HartDead]: 'hart-dead',
  [Cause.LockLost]: 'lock-lost',
  [Cause.Hang]: 'hang',
  [Cause.Violation]: 'violation',
  [Cause.MissedDeadline]: 'missed-deadline',
  [Cause.MonitorTrap]: 'monitor-trap',
  [Cause.Destroyed]: 'destroyed',
};

type Mutable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

const USER_MODE = 0;
/** A plugin's user-mode half may report on itself. The fate of domains and instances is not for a domain to tell. */
const USER_KINDS: readonly EventKind[] = ['step', 'measurement', 'detected', 'recovered'];

function field(header: number, from: RecordShift, to: number): number {
  return (header >>> from) & ((1 << (to - from)) - 1);
}

function causeName(cause: number): string {
  return CAUSES[cause as Cause] ?? `cause-${cause}`;
}

/** What depends on the kind, or `undefined` if the record names a domain or instance that does not exist. */
function particulars(event: SystemEvent, scenario: Scenario, plugin?: Plugin): Partial<SystemEvent> | undefined {
  const { kind, code, detail } = event;
  const domainNamed = (id: number): string | undefined =>
    scenario.domains.find((domain) => domain.id === id && domain.instance === event.instance)?.name;
  switch (kind) {
    case 'detected':
    case 'escalated':
    case 'halted':
      return { cause: causeName(code), ...(code === Cause.DomainTrap && { domain: domainNamed(detail) }) };
    case 'domain-created':
    case 'domain-exited':
    case 'domain-lost': {
      const domain = domainNamed(code);
      return domain === undefined ? undefined : { domain, ...(kind === 'domain-lost' && { cause: causeName(detail) }) };
    }
    case 'instance-lost':
      return scenario.instances[detail] && { instance: scenario.instances[detail].name };
    case 'step':
    case 'measurement':
      return { name: plugin?.[`${kind}s`]?.[code] ?? String(code) };
    default:
      return {};
  }
}

/** `plugins` are in order of id. */
export function decodeEvents(
  records: readonly TraceRecord[],
  scenario: Scenario,
  plugins: readonly Plugin[],
): SystemEvent[] {
  const events: SystemEvent[] = [];
  for (const { cycle, hart, privilege, first: header, second: detail } of records) {
    const kind = KINDS[field(header, RecordShift.Kind, RecordShift.Scope) as RecordKind] as EventKind | undefined;
    const scope = SCOPES[field(header, RecordShift.Scope, RecordShift.Reporter) as Scope] as FailureScope | undefined;
    const reporter = field(header, RecordShift.Reporter, RecordShift.Code);
    const plugin = plugins[reporter - 1] as Plugin | undefined;
    const instance = instanceOfHart(scenario.instances, hart)?.name;
    if (!kind || instance === undefined || reporter > plugins.length) continue;
    if (privilege === USER_MODE && !(plugin && USER_KINDS.includes(kind))) continue;
    // Without spreading, which is several times slower: this runs for every record of every experiment.
    const event: Mutable<SystemEvent> = { cycle, hart, kind, instance, code: header >>> RecordShift.Code, detail };
    if (scope) event.scope = scope;
    if (plugin) event.plugin = plugin.name;
    const rest = particulars(event, scenario, plugin);
    if (rest) events.push(Object.assign(event, rest));
  }
  return events;
}
