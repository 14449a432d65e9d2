// Instances and their domains.

import { MAX_DOMAINS, PAGE_BYTES } from '../../../guest/abi/index.js';
import { BOARD } from '../../machine/index.js';
import { alignUp, findNamed, parseInteger, unknownName } from '../../support/index.js';
import type { Domain, Instance, Scenario } from './scenario.js';
import type { CheckedDomain, CheckedScenario } from './schema.js';
import type { Position } from './source.js';
import { RANGES, toInteger } from './values.js';

/** The name of the only instance of a scenario that declares none. */
const DEFAULT_INSTANCE = 'kernel';
/** `--where` and qualified symbols give these a meaning of their own. */
const RESERVED_NAMES = ['all', 'kernel', 'monitor', 'user', 'idle', 'system'];
const DEFAULTS = { kernelPool: 512 << 10, domainPool: 1 << 20, priority: 8, pages: 64, stack: PAGE_BYTES };
const ARGUMENTS = 4;

/** A domain of the scenario or of a plugin, with where it was written. */
export interface DomainEntry {
  readonly checked: CheckedDomain;
  readonly position: Position;
  readonly probe?: boolean;
}

export function resolveInstances(checked: CheckedScenario, root: Position, machineHarts: number): Instance[] {
  const { instances = [{ name: DEFAULT_INSTANCE }], domains = [] } = checked;
  let sharers = instances.filter(({ harts }) => harts === undefined).length;
  let spare = instances.reduce((left, { harts = 0 }) => left - harts, machineHarts);
  if (spare < sharers || (sharers === 0 && spare > 0)) {
    const needed = machineHarts - spare + sharers;
    throw root.at('instances').error(`they have ${needed} harts between them, but the machine has ${machineHarts}`);
  }
  let firstHart = 0;
  return instances.map((instance, index) => {
    const { name } = instance;
    const harts = instance.harts ?? Math.ceil(spare / sharers--);
    if (instance.harts === undefined) spare -= harts;
    firstHart += harts;
    return {
      name,
      index,
      firstHart: firstHart - harts,
      harts,
      kernelPoolBytes: alignUp(instance.kernelPool ?? DEFAULTS.kernelPool, PAGE_BYTES),
      domainPoolBytes: alignUp(instance.domainPool ?? DEFAULTS.domainPool, PAGE_BYTES),
      awaited:
        instance.awaited ??
        domains.some(
          (domain) => (domain.instance ?? name) === name && domain.awaited !== false && domain.start !== false,
        ),
      settings: instance.settings ?? {},
    };
  });
}

/** The liveness probe of each instance that the machine waits for. */
export function probeEntries(instances: readonly Instance[], root: Position): DomainEntry[] {
  return instances
    .filter(({ awaited }) => awaited)
    .map(({ name }) => ({
      checked: {
        name: instances.length === 1 ? 'probe' : `probe-${name}`,
        program: 'platform/probe',
        instance: name,
        start: false,
        awaited: false,
      },
      position: root,
      probe: true,
    }));
}

function checkNames(scenario: Scenario, entries: readonly DomainEntry[], root: Position): void {
  const probes = entries.filter(({ probe }) => probe).map(({ checked }) => checked.name);
  const taken = new Set<string>();
  const claim = (name: string, position: Position): void => {
    if (RESERVED_NAMES.includes(name) || probes.includes(name)) throw position.error(`the name "${name}" is reserved`);
    if (taken.has(name)) throw position.error(`another domain or instance is named "${name}"`);
    taken.add(name);
  };
  for (const { name, index } of scenario.instances) {
    if (name !== DEFAULT_INSTANCE || scenario.instances.length > 1) claim(name, root.at('instances', index, 'name'));
  }
  for (const { checked, position, probe } of entries) if (!probe) claim(checked.name, position.at('name'));
}

function instanceOf({ checked, position }: DomainEntry, instances: readonly Instance[]): Instance {
  const names = instances.map(({ name }) => name);
  if (checked.instance === undefined && instances.length > 1) {
    throw position.error(`it must name its instance, one of ${names.join(', ')}`);
  }
  const instance = instances[names.indexOf(checked.instance ?? names[0])];
  if (!instance) throw position.at('instance').blame(unknownName('instance', String(checked.instance), names));
  return instance;
}

function resolveArgument(value: number | string, neighbours: readonly string[]): number {
  if (typeof value === 'number' || parseInteger(value) !== undefined) return toInteger(value, RANGES.anyWord) >>> 0;
  const id = neighbours.indexOf(value.trim());
  if (id < 0) throw unknownName('domain of this instance', value, neighbours);
  return id;
}

function resolveDevice(
  device: string | { address: number; irq?: number },
  { devices }: Scenario,
): Domain['devices'][number] {
  if (typeof device !== 'string') return { address: device.address, irq: device.irq ?? 0 };
  const found = findNamed('device', device, devices);
  return { address: BOARD.virtio + found.slot * BOARD.virtioStride, irq: BOARD.virtioIrq + found.slot };
}

function resolveDomain(
  entry: DomainEntry,
  instance: Instance,
  neighbours: readonly string[],
  scenario: Scenario,
): Domain {
  const { checked, position } = entry;
  const { name, args = [], judge = 'deduplicated' } = checked;
  const harts = checked.harts ?? Array.from({ length: instance.harts }, (_, hart) => hart);
  if (Math.max(...harts) >= instance.harts) {
    throw position
      .at('harts')
      .error(`there is no hart ${Math.max(...harts)}; its instance has ${instance.harts}, counted from 0`);
  }
  const devices = (checked.devices ?? []).map((device, index) => {
    const place = position.at('devices', index);
    const resolved = place.attempt(() => resolveDevice(device, scenario));
    if (resolved.address % PAGE_BYTES !== 0) throw place.error('its address must be the start of a page');
    return resolved;
  });
  return {
    name,
    instance: instance.name,
    id: neighbours.indexOf(name),
    program: checked.program,
    args: Array.from({ length: ARGUMENTS }, (_, index) =>
      position.at('args', index).attempt(() => resolveArgument(args[index] ?? 0, neighbours)),
    ),
    constants: Object.fromEntries(
      Object.entries(checked.constants ?? {}).map(([key, value]) => [
        key,
        typeof value === 'string' ? (parseInteger(value) ?? value) : value,
      ]),
    ),
    priority: checked.priority ?? DEFAULTS.priority,
    harts: [...new Set(harts)].sort((a, b) => a - b),
    pages: checked.pages ?? DEFAULTS.pages,
    stackBytes: alignUp(checked.stack ?? DEFAULTS.stack, PAGE_BYTES),
    slot: checked.slot,
    start: checked.start ?? true,
    awaited: checked.awaited ?? true,
    privileged: checked.privileged ?? false,
    probe: entry.probe ?? false,
    devices,
    application: checked.application ?? checked.output ?? name,
    output: checked.output ?? name,
    judge:
      typeof judge === 'string' ? { name: judge, options: {} } : { name: judge.name, options: judge.options ?? {} },
    settings: checked.settings ?? {},
  };
}

/** `scenario` has its machine, devices and instances. */
export function resolveDomains(scenario: Scenario, entries: readonly DomainEntry[], root: Position): Domain[] {
  checkNames(scenario, entries, root);
  return scenario.instances.flatMap((instance) => {
    const own = entries.filter((entry) => instanceOf(entry, scenario.instances) === instance);
    if (own.length > MAX_DOMAINS) {
      throw root
        .at('domains')
        .error(`an instance may have ${MAX_DOMAINS} domains with its probe, and not ${own.length}`);
    }
    const names = own.map(({ checked }) => checked.name);
    return own.map((entry) => resolveDomain(entry, instance, names, scenario));
  });
}

/** The names by which other keys refer to domains. */
export function checkReferences({ devices, domains, instances, mayLose }: Scenario, root: Position): void {
  const require = (what: string, name: string, names: readonly string[], position: Position): void => {
    if (!names.includes(name)) throw position.blame(unknownName(what, name, names));
  };
  const names = domains.map(({ name }) => name);
  devices.forEach((device, index) => {
    const position = root.at('devices', index);
    if (device.type === 'block') {
      device.parts.forEach(({ domain }, part) =>
        require('domain', domain, names, position.at('parts', part, 'domain')),
      );
    } else if (device.domain !== undefined) require('domain', device.domain, names, position.at('domain'));
  });
  if (typeof mayLose === 'number') return;
  const losable = [...domains.map(({ application }) => application), ...instances.map(({ name }) => name)];
  mayLose.forEach((name, index) => require('application or instance', name, losable, root.at('mayLose', index)));
}
