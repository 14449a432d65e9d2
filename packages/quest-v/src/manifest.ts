// Writes the words that guest/abi/manifest.ts defines.

import { InputError } from '@faultline/platform/support';
import type { Domain, Instance, LinkedImage, ProgramPlace } from '@faultline/platform/system';
import {
  FLOW_CLIENT_SHIFT,
  MAX_FLOWS,
  MAX_PAGE_RULES,
  MAX_SHARERS,
  PAGE_GRANTED,
  Role,
  VcpuPolicy,
} from '../guest/abi/index.js';
import { imageBytes } from './memory.js';
import { type Context, PLUGIN_NAME } from './options.js';
import { MASK_HARTS } from './settings.js';
import { isRestartable, takesCheckpoints } from './threads.js';
import * as topology from './topology.js';

function maskOf(bits: readonly number[]): number {
  return bits.reduce((mask, bit) => (bit < MASK_HARTS ? mask | (1 << bit) : mask), 0) >>> 0;
}

function padded(words: readonly number[], length: number): number[] {
  return Array.from({ length }, (_, index) => words[index] ?? 0);
}

function addressOf(image: LinkedImage, name: string): number {
  return image.region(`${PLUGIN_NAME}:${name}`).start;
}

/** An endpoint's bit of its sandbox's doorbell is its place among that sandbox's. */
function doorbellBit(endpoints: readonly Domain[], endpoint: number): number {
  return endpoints.slice(0, endpoint).filter(({ instance }) => instance === endpoints[endpoint].instance).length;
}

function imageAddress(context: Context, { name }: Instance, image: LinkedImage): number {
  if (context.servicesOnly) return 0;
  const needed = image.region(`${name}:pool`).start - image.region(`${name}:text`).start;
  if (needed > imageBytes(context)) {
    throw new InputError(
      `the kernel and programs of ${name} need ${PLUGIN_NAME}.imageKibibytes=${Math.ceil(needed / 1024)} or more`,
    );
  }
  return addressOf(image, `image-${name}`);
}

function sandboxWords(context: Context, instance: Instance, image: LinkedImage): number[] {
  const sourcesOf = (domains: readonly Domain[]): number =>
    maskOf(domains.flatMap(({ devices }) => devices.map(({ irq }) => irq)));
  const own = topology.domainsOf(context, instance);
  const manifest = image.region(`${instance.name}:manifest`);
  const channelRules = topology
    .channels(context)
    .flatMap((ends, index) =>
      ends.some((domain) => own.includes(domain)) ? addressOf(image, `channel-${index}`) + PAGE_GRANTED : [],
    );
  const deviceRules = [...topology.rawDevicePages(context, instance)].map(
    ([address, isOwn]) => address + (isOwn ? PAGE_GRANTED : 0),
  );
  return [
    imageAddress(context, instance, image),
    takesCheckpoints(context, instance) ? addressOf(image, `checkpoint-${instance.name}`) : 0,
    manifest.end - manifest.start,
    (sourcesOf(context.scenario.domains) & ~sourcesOf(own)) >>> 0,
    sourcesOf(own.filter((domain) => Object.keys(topology.settingsOf(context, domain)?.clients ?? {}).length > 0)),
    ...padded([...channelRules, ...deviceRules], MAX_PAGE_RULES),
  ];
}

function monitorWords(context: Context, image: LinkedImage): number[] {
  const sandboxIndex = (domain: Domain): number => topology.sandboxOf(context, domain).index;
  const endpoints = topology.channels(context).flat();
  return [
    ...context.scenario.instances.flatMap((instance) => sandboxWords(context, instance, image)),
    ...topology.virtioDevices(context).flatMap(({ name, address, irq, sharers }) => [
      address,
      irq,
      addressOf(image, `rings-${name}`),
      sharers.length,
      ...padded(
        sharers.map(({ index }) => index),
        MAX_SHARERS,
      ),
    ]),
    ...endpoints.flatMap((domain, endpoint) => [sandboxIndex(domain), doorbellBit(endpoints, endpoint)]),
    ...topology
      .replicaPairs(context)
      .flat()
      .flatMap((domain) => [sandboxIndex(domain), domain.id]),
  ];
}

function rolesOf(context: Context, domain: Domain): number {
  const settings = topology.settingsOf(context, domain);
  const isReplicated = topology.replicaPairs(context).flat().includes(domain);
  const roles: [Role, boolean][] = [
    [Role.Restartable, isRestartable(settings) || (isReplicated && settings === undefined)],
    [Role.RollsBack, settings?.restart === 'checkpoint'],
    [Role.Replicated, isReplicated],
    [Role.Migratable, topology.migrationGroups(context).flat().includes(domain)],
    [Role.RecoveryThread, domain.name === topology.recoveryThreadName(domain.instance)],
    [Role.MigrationThread, domain.name === topology.migrationThreadName(domain.instance)],
  ];
  return roles.reduce((bits, [role, applies]) => (applies ? bits | role : bits), 0);
}

function channelWords(context: Context, domain: Domain, image: LinkedImage): number[][] {
  const endpoints = topology.channels(context).flat();
  return endpoints.flatMap((owner, endpoint) => {
    if (owner !== domain) return [];
    const { firstHart, harts } = topology.sandboxOf(context, endpoints[endpoint ^ 1]);
    const peerHarts = maskOf(Array.from({ length: harts }, (_, index) => firstHart + index));
    return [[addressOf(image, `channel-${endpoint >> 1}`), endpoint, doorbellBit(endpoints, endpoint), peerHarts]];
  });
}

function domainWords(context: Context, { name }: Domain, image: LinkedImage): number[] | undefined {
  const domain = topology.domainNamed(context, name);
  const settings = topology.settingsOf(context, domain);
  const roles = rolesOf(context, domain);
  const channels = channelWords(context, domain, image);
  if (!settings && roles === 0 && channels.length === 0) return undefined;
  const { vcpu, heartbeat = 0, clients = {} } = settings ?? {};
  const flows = Object.entries(clients).map(
    ([client, address]) => (topology.domainNamed(context, client).id << FLOW_CLIENT_SHIFT) | address,
  );
  return [
    roles,
    !vcpu ? VcpuPolicy.None : vcpu.kind === 'io' ? VcpuPolicy.Pibs : VcpuPolicy.Sporadic,
    vcpu?.budget ?? 0,
    vcpu?.period ?? 0,
    maskOf(vcpu?.harts ?? []),
    heartbeat,
    topology.migrationGroups(context).findIndex((group) => group.includes(domain)) + 1,
    flows.length,
    channels.length,
    ...padded(flows, MAX_FLOWS),
    ...channels.flat(),
  ];
}

export function manifestWords(context: Context, place: ProgramPlace, image: LinkedImage): number[] | undefined {
  if (place.kind === 'monitor') return monitorWords(context, image);
  return place.kind === 'user' ? domainWords(context, place.domain, image) : undefined;
}
