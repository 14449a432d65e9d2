// Who is where: the nodes of the mesh, and the members that run on them.

import { findNamed, insist } from '@faultline/platform/support';
import type { Domain, DomainDefinition, Instance } from '@faultline/platform/system';
import { MAX_NODES } from '../../guest/abi/index.js';
import { type Context, PLUGIN_NAME } from '../options.js';
import { type AccessSettings, CRITICALITIES, type DomainSettings, type ScenarioSettings } from '../settings.js';
import { repeated } from './repeated.js';

const MAX_PARTITIONS = 32;
const MAX_NAME_LENGTH = 25;
const DEFAULT_PROCESSES = 3;
const LEAST_CRITICAL = CRITICALITIES.length;

export interface Node {
  readonly index: number;
  readonly instance: Instance;
  readonly x: number;
  readonly y: number;
  readonly isSpare: boolean;
}

/** A node on which a member can run, and the name of its domain there. */
export interface Place {
  readonly node: Node;
  readonly domain: string;
}

/** What runs on one node at a time: a server, or one node's share of a partition. */
export interface Member {
  readonly name: string;
  /** In the order of boot. */
  readonly index: number;
  readonly domain: Domain;
  readonly settings: DomainSettings;
  /** Absent for a server. */
  readonly partition?: string;
  /** 0 for the OS server, and 1 to 5 for the levels A to E. A server is as critical as its clients. */
  readonly criticality: number;
  readonly processes: number;
  /** Its own, and then its replica's or the spares'. */
  readonly places: readonly Place[];
}

export interface Topology {
  readonly settings: ScenarioSettings;
  readonly nodes: readonly Node[];
  readonly members: readonly Member[];
  readonly partitions: readonly string[];
  readonly os: Member;
}

type Declared = Pick<Member, 'name' | 'domain' | 'settings'> & { readonly node: Node };

export function partitionMembers({ members }: Topology): Member[] {
  return members.filter(({ partition }) => partition !== undefined);
}

/** Undefined if the domain does not use that server. */
export function accessTo(server: string, { uses = {} }: DomainSettings): AccessSettings | undefined {
  return Object.hasOwn(uses, server) ? uses[server] : undefined;
}

function findNodes({ scenario, settings }: Context, { mesh }: ScenarioSettings): Node[] {
  const tiles = mesh.width * mesh.height;
  insist(tiles <= MAX_NODES, `a ${mesh.width}×${mesh.height} mesh has ${tiles} nodes, and there may be ${MAX_NODES}`);
  const nodes: Node[] = [];
  for (const instance of scenario.instances) {
    const section = settings.instances[instance.name];
    if (!section) continue;
    const [x, y] = section.at;
    insist(
      x < mesh.width && y < mesh.height,
      `${instance.name} is at ${x},${y}, outside the ${mesh.width}×${mesh.height} mesh`,
    );
    insist(instance.harts === 1, `${instance.name} has ${instance.harts} harts, and a node has one`);
    const rival = nodes.find((node) => node.x === x && node.y === y);
    insist(!rival, `${rival?.instance.name} and ${instance.name} are both at ${x},${y}`);
    nodes.push({ index: nodes.length, instance, x, y, isSpare: Boolean(section.spare) });
  }
  return nodes;
}

function findDeclared({ scenario, settings }: Context, nodes: readonly Node[]): Declared[] {
  const declared = scenario.domains.flatMap((domain): Declared[] => {
    const section = settings.domains[domain.name];
    if (!section || section.standsInFor !== undefined) return [];
    const node = nodes.find(({ instance }) => instance.name === domain.instance);
    insist(node, `"${domain.name}" is in ${domain.instance}, which is no node of the mesh`);
    insist(!node.isSpare, `"${domain.name}" is in ${domain.instance}, which is a spare`);
    insist(domain.start, `"${domain.name}" has "start: false"; give it a "loadAt" instead`);
    return [{ name: domain.name, domain, settings: section, node }];
  });
  const second = repeated(declared, ({ node }) => node);
  insist(
    !second,
    `"${second?.name}" shares ${second?.domain.instance} with another domain, and each needs a node of its own`,
  );
  for (const { instance, isSpare } of nodes) {
    const isUsed = declared.some(({ domain }) => domain.instance === instance.name);
    insist(isSpare || isUsed, `${instance.name} is no spare, and has no domain with a "${PLUGIN_NAME}" section`);
    insist(!isSpare || !instance.awaited, `${instance.name} is a spare, so it cannot be awaited`);
  }
  return declared;
}

function checkServer({ name, domain, settings }: Declared): void {
  const role = settings.server ? 'server' : 'replica';
  const stray = Object.keys(settings).find((key) => key !== (settings.server ? 'server' : 'replicaOf'));
  insist(stray === undefined, `"${name}" is a ${role}, so it cannot have "${stray}"`);
  insist(!domain.awaited, `"${name}" is a ${role} and never ends, so it needs "awaited: false"`);
}

function replicaPlaces(server: Declared, declared: readonly Declared[]): Place[] {
  const replicas = declared.filter(({ settings }) => settings.replicaOf === server.name);
  insist(replicas.length <= 1, `"${server.name}" may have only one replica`);
  return replicas.map(({ name, domain, node }) => {
    const subject = `"${name}" is a replica of "${server.name}", so it needs`;
    insist(domain.program === server.domain.program, `${subject} the same program`);
    insist(domain.output === server.domain.output, `${subject} "output: ${server.domain.output}"`);
    return { node, domain: name };
  });
}

function sparePlaces({ settings }: Context, { name, domain }: Declared, nodes: readonly Node[]): Place[] {
  // A device is wired to its node.
  if (domain.devices.length > 0) return [];
  return nodes.flatMap((node) => {
    const spare = settings.instances[node.instance.name]?.spare ?? false;
    if (!(typeof spare === 'boolean' ? spare : spare.includes(name))) return [];
    const suffix = `.${node.index}`;
    const full = `${name}.${node.instance.name}`;
    return {
      node,
      domain: full.length <= MAX_NAME_LENGTH ? full : name.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix,
    };
  });
}

function partitionOf({ name, settings }: Declared): string {
  return settings.partition ?? name;
}

function criticalityOf(own: Declared, partitions: readonly Declared[]): number {
  const { server } = own.settings;
  if (server?.kind === 'os') return 0;
  const peers = partitions.filter((it) =>
    server ? accessTo(own.name, it.settings) : partitionOf(it) === partitionOf(own),
  );
  const levels = peers.map((it) =>
    server ? criticalityOf(it, partitions) : CRITICALITIES.indexOf(it.settings.criticality ?? 'E') + 1,
  );
  return Math.min(LEAST_CRITICAL, ...levels);
}

/** Undefined for a scenario with no mesh. */
export function findTopology(context: Context): Topology | undefined {
  const { scenario: settings, instances, domains } = context.settings;
  if (!settings) {
    const [stray] = [...Object.keys(instances), ...Object.keys(domains)];
    insist(stray === undefined, `"${stray}" has a "${PLUGIN_NAME}" section, but the scenario's own has no "mesh"`);
    return undefined;
  }
  const nodes = findNodes(context, settings);
  const declared = findDeclared(context, nodes);
  const servers = declared.filter((it) => it.settings.server);
  const replicas = declared.filter((it) => it.settings.replicaOf !== undefined);
  const shares = declared.filter((it) => !servers.includes(it) && !replicas.includes(it));
  [...servers, ...replicas].forEach(checkServer);
  for (const replica of replicas) findNamed('server', String(replica.settings.replicaOf), servers);
  for (const { spare } of Object.values(instances).filter((it) => it !== undefined)) {
    if (typeof spare === 'object') for (const name of spare) findNamed('domain of a partition', name, shares);
  }
  const osCount = servers.filter((it) => it.settings.server?.kind === 'os').length;
  insist(osCount === 1, `a mesh needs one server of the kind "os", and has ${osCount}`);
  const partitions = [...new Set(shares.map(partitionOf))];
  insist(
    partitions.length <= MAX_PARTITIONS,
    `there are ${partitions.length} partitions, and there may be ${MAX_PARTITIONS}`,
  );

  const members = [...servers, ...shares]
    .map((own) => {
      const { node, ...member } = own;
      const isServer = servers.includes(own);
      const others = isServer ? replicaPlaces(own, declared) : sparePlaces(context, own, nodes);
      insist(others.length > 0 || !own.settings.moveAt, `"${own.name}" has a "moveAt", but no spare stands by for it`);
      return {
        ...member,
        partition: isServer ? undefined : partitionOf(own),
        criticality: criticalityOf(own, shares),
        processes: own.settings.processes ?? DEFAULT_PROCESSES,
        places: [{ node, domain: own.name }, ...others],
      };
    })
    .sort((a, b) => bootRank(context, a.criticality) - bootRank(context, b.criticality))
    .map((member, index): Member => ({ ...member, index }));
  return { settings, nodes, members, partitions, os: members[0] };
}

function bootRank({ options }: Context, criticality: number): number {
  return options.staggered ? criticality : Math.sign(criticality);
}

/** A spare has a domain for each member that it stands by for, whose program it gets only when it is needed. */
export function standIns(context: Context): DomainDefinition[] {
  return (findTopology(context)?.members ?? []).flatMap(({ name, domain, places }) =>
    places
      .filter(({ node }) => node.isSpare)
      .map((place): DomainDefinition => {
        const { program, args, constants, priority, pages, awaited, privileged, output, application, judge } = domain;
        return {
          ...{ program, args, constants, priority, pages, awaited, privileged, output, application, judge },
          name: place.domain,
          instance: place.node.instance.name,
          stack: domain.stackBytes,
          start: false,
          settings: { [PLUGIN_NAME]: { standsInFor: name } },
        };
      }),
  );
}
