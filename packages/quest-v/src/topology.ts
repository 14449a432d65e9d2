// Who belongs with whom: services and replicas, migrating domains and berths, channels, and the sharers of devices.

import { BOARD } from '@faultline/platform/machine';
import { findNamed } from '@faultline/platform/support';
import type { Domain, Instance } from '@faultline/platform/system';
import type { Context } from './options.js';
import type { DomainSettings } from './settings.js';

export type Pair = readonly [Domain, Domain];

export interface VirtioDevice {
  readonly name: string;
  readonly address: number;
  readonly irq: number;
  readonly sharers: readonly Instance[];
}

export function recoveryThreadName(instance: string): string {
  return `recovery-${instance}`;
}

export function migrationThreadName(instance: string): string {
  return `migration-${instance}`;
}

export function domainNamed({ scenario }: Context, name: string): Domain {
  return findNamed('domain', name, scenario.domains);
}

export function sandboxOf({ scenario }: Context, domain: Domain): Instance {
  return scenario.instances.find(({ name }) => name === domain.instance) as Instance;
}

export function domainsOf({ scenario }: Context, instance: Instance): Domain[] {
  return scenario.domains.filter((domain) => domain.instance === instance.name);
}

/** A replica or a berth has the settings of its original, unless it gives its own. */
export function settingsOf({ settings }: Context, { name }: Domain): DomainSettings | undefined {
  const own = settings.domains[name];
  const original = own?.replicaOf ?? own?.berthOf;
  return original === undefined ? own : { ...settings.domains[original], ...own };
}

function linked(context: Context, key: 'replicaOf' | 'berthOf'): Pair[] {
  return context.scenario.domains.flatMap((domain): Pair[] => {
    const original = context.settings.domains[domain.name]?.[key];
    return original === undefined ? [] : [[domainNamed(context, original), domain]];
  });
}

/** Each service with its replica. */
export function replicaPairs(context: Context): Pair[] {
  return linked(context, 'replicaOf');
}

/** Each migrating domain, followed by its berths. */
export function migrationGroups(context: Context): Domain[][] {
  const pairs = linked(context, 'berthOf');
  const originals = [...new Set(pairs.map(([original]) => original))];
  return originals.map((original) => [original, ...pairs.filter(([it]) => it === original).map(([, berth]) => berth)]);
}

/** The scenario's own, and then one between the migration threads of each two sandboxes that a domain can move between. */
export function channels(context: Context): Pair[] {
  const { instances } = context.scenario;
  const groups = migrationGroups(context).map((group) => group.map(({ instance }) => instance));
  const between = [
    ...(context.settings.scenario?.channels ?? []).map((channel) => channel.between),
    ...instances.flatMap(({ name, index }) =>
      instances
        .slice(index + 1)
        .filter((other) => groups.some((group) => group.includes(name) && group.includes(other.name)))
        .map((other) => [migrationThreadName(name), migrationThreadName(other.name)]),
    ),
  ];
  return between.map(([first, second]) => [domainNamed(context, first), domainNamed(context, second)]);
}

/** Those that some domain has been given. */
export function virtioDevices(context: Context): VirtioDevice[] {
  const { devices, instances } = context.scenario;
  return devices
    .map(({ name, slot }) => {
      const address = BOARD.virtio + slot * BOARD.virtioStride;
      const sharers = instances.filter((instance) =>
        devicesOf(context, instance).some((device) => device.address === address),
      );
      return { name, address, irq: BOARD.virtioIrq + slot, sharers };
    })
    .filter(({ sharers }) => sharers.length > 0);
}

function devicesOf(context: Context, instance: Instance): Domain['devices'] {
  return domainsOf(context, instance).flatMap(({ devices }) => devices);
}

/** The pages of devices that the monitor does not mediate, and whether the sandbox may reach each. */
export function rawDevicePages(context: Context, instance: Instance): Map<number, boolean> {
  const mediated = virtioDevices(context).map(({ address }) => address);
  const own = devicesOf(context, instance).map(({ address }) => address);
  const all = context.scenario.domains.flatMap(({ devices }) => devices.map(({ address }) => address));
  return new Map(
    all.filter((address) => !mediated.includes(address)).map((address) => [address, own.includes(address)]),
  );
}
