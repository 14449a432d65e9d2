// The servers: their clients, and their rounds of slots.

import { findNamed, insist } from '@faultline/platform/support';
import { AccessKind, MAX_CLIENTS, MAX_SERVERS_OF_CLIENT, OWN_SLOT, SHARED_SLOT } from '../../guest/abi/index.js';
import type { AccessSettings } from '../settings.js';
import { hasBroadcasts, type StoredObject } from './objects.js';
import { repeated } from './repeated.js';
import { accessTo, type Member, partitionMembers, type Topology } from './topology.js';

/**
 * What a slot must have room for, in cycles: the way in and out of the µkernel, one heartbeat, the last spare slot's
 * overhang and a transaction; and on top of that, each client that is asked in a shared slot, each process that one
 * operation may release, and each line of a field bus that may fall due.
 */
const SLOT_CYCLES = { base: 3300, sharer: 40, waiter: 180, line: 100 };
/** Default slots divide a millisecond, so that outputs which are shaped to whole frames all lie alike in their slots. */
const DEFAULT_SLOTS = [10, 20, 25, 40, 50, 100, 125, 200, 250, 500];
const CLIENT_SLOTS_PER_OWN = 8;
export interface Client {
  readonly member: Member;
  readonly kind: AccessKind;
  readonly access: AccessSettings;
}

export interface Server {
  readonly member: Member;
  /** Those with a priority, from the highest, then those with a rate, then those with slots. */
  readonly clients: readonly Client[];
  readonly slotCycles: number;
  /** For each slot of a round: a client's index, `SHARED_SLOT` or `OWN_SLOT`. */
  readonly round: readonly number[];
}

function linesOf(clients: readonly Client[]): number[] {
  return clients.flatMap(({ access: { inputs = [], outputs = [] } }) => [...inputs, ...outputs]);
}

function clientsOf(topology: Topology, server: Member): Client[] {
  const clients = partitionMembers(topology).flatMap((member): Client[] => {
    const access = accessTo(server.name, member.settings);
    if (!access) return [];
    const kind = access.slots ? AccessKind.Slots : access.rate ? AccessKind.Rate : AccessKind.Priority;
    return [{ member, kind, access }];
  });
  insist(clients.length <= MAX_CLIENTS, `"${server.name}" has ${clients.length} clients, and may have ${MAX_CLIENTS}`);
  const tied = repeated(
    clients.filter(({ kind }) => kind === AccessKind.Priority),
    ({ access }) => access.priority,
  );
  insist(!tied, `two clients of "${server.name}" have the priority ${tied?.access.priority}`);
  const lines = linesOf(clients);
  insist(
    lines.length === 0 || server.settings.server?.kind === 'io',
    `"${server.name}" is no I/O server, so it has no lines`,
  );
  const shared = repeated(lines, (line) => line);
  insist(shared === undefined, `line ${shared} of "${server.name}" is given out twice`);
  return clients.sort((a, b) => a.kind - b.kind || (b.access.priority ?? 0) - (a.access.priority ?? 0));
}

/** Spreads each owner's slots evenly over the round. */
function roundOf(server: Member, clients: readonly Client[]): number[] {
  const { kind, sharedSlots = 1 } = server.settings.server ?? {};
  const shares = clients.flatMap(({ access }, owner) => (access.slots ? [{ owner, count: access.slots }] : []));
  if (shares.length < clients.length) shares.push({ owner: SHARED_SLOT, count: sharedSlots });
  const taken = shares.reduce((total, { count }) => total + count, 0);
  if (kind === 'os' || taken === 0)
    shares.push({ owner: OWN_SLOT, count: Math.floor(taken / CLIENT_SLOTS_PER_OWN) + 1 });
  return shares
    .flatMap(({ owner, count }, rank) =>
      Array.from({ length: count }, (_, index) => ({ owner, time: (index + rank / shares.length) / count })),
    )
    .sort((a, b) => a.time - b.time)
    .map(({ owner }) => owner);
}

function leastSlotCycles(
  topology: Topology,
  server: Member,
  clients: readonly Client[],
  objects: readonly StoredObject[],
): number {
  const released = (server === topology.os ? topology.partitions : [])
    .filter((partition) => hasBroadcasts(objects, partition))
    .map((partition) => topology.members.reduce((sum, it) => sum + (it.partition === partition ? it.processes : 0), 0));
  const sharers = clients.filter(({ kind }) => kind !== AccessKind.Slots).length;
  const lines = linesOf(clients).length;
  // One process of the partition is the caller, and one completion is part of any transaction.
  const waiters = Math.max(0, ...released.map((processes) => processes - 2));
  return SLOT_CYCLES.base + SLOT_CYCLES.sharer * sharers + SLOT_CYCLES.waiter * waiters + SLOT_CYCLES.line * lines;
}

export function findServers(
  topology: Topology,
  objects: readonly StoredObject[],
  cyclesPerMicrosecond: number,
): Server[] {
  const servers = topology.members.filter(({ settings }) => settings.server);
  for (const { name, settings } of partitionMembers(topology)) {
    const used = Object.keys(settings.uses ?? {});
    for (const server of used) findNamed('server', server, servers);
    insist(
      used.length <= MAX_SERVERS_OF_CLIENT,
      `"${name}" uses ${used.length} servers, and may use ${MAX_SERVERS_OF_CLIENT}`,
    );
  }
  return servers.map((member) => {
    const clients = clientsOf(topology, member);
    const least = Math.ceil(leastSlotCycles(topology, member, clients, objects) / cyclesPerMicrosecond);
    const slot = member.settings.server?.slot ?? DEFAULT_SLOTS.find((it) => it >= least) ?? least;
    insist(slot >= least, `a transaction of "${member.name}" may take ${least} µs, and its slots have ${slot}`);
    return { member, clients, slotCycles: slot * cyclesPerMicrosecond, round: roundOf(member, clients) };
  });
}
