// Everything that has to cross the network, each as a connection from one sender to one receiver.

import { findNamed, insist } from '@faultline/platform/support';
import { AccessKind, MAX_CONNECTIONS, MAX_PROCESSES } from '../../guest/abi/index.js';
import type { SamplingSettings } from '../settings.js';
import { repeated } from './repeated.js';
import type { Client, Server } from './servers.js';
import { type Member, type Node, partitionMembers, type Topology } from './topology.js';

/** Heartbeats also go out whenever a node's state changes. */
const STATUS_BURST = 8;
const LOG_BURST = 16;
const ORDER_BURST = 4;
/** An interface holds a budget's tolerance in one word of ticks. */
const MAX_BURST_MICROSECONDS = 400_000_000;

/** One packet in each interval, which may come early by the tolerance. Both are cycles. */
export interface Budget {
  readonly interval: number;
  readonly tolerance: number;
}

/** A member, wherever the directory says that it is, or a node. */
export interface End {
  readonly nodes: readonly Node[];
  readonly member?: Member;
}

export interface Connection {
  readonly id: number;
  /** For people, as in `the requests of "control" to "os"`. */
  readonly title: string;
  readonly kind: 'sample' | 'status' | 'orders' | 'request' | 'reply' | 'completion' | 'log';
  readonly from: End;
  readonly to: End;
  /** How many packets may wait at the receiver. With 0, each replaces the last. */
  readonly depth: number;
  /** The least time between packets that its slots must keep up with, in cycles. Absent if one slot will do. */
  readonly pace?: number;
  /** `period` is that of the network's slot table. */
  budget(period: number): Budget;
}

export interface Link {
  readonly server: Server;
  readonly client: Client;
  readonly requests: Connection;
  readonly replies: Connection;
  readonly completions: Connection;
}

export interface SamplingLink {
  readonly channel: SamplingSettings;
  readonly from: Member;
  readonly to: Member;
  readonly connection: Connection;
}

export interface Wiring {
  readonly connections: readonly Connection[];
  readonly samples: readonly SamplingLink[];
  readonly links: readonly Link[];
  readonly logs: ReadonlyMap<Member, Connection>;
}

function bursts(interval: number, packets: number): Budget {
  return { interval, tolerance: interval * packets };
}

/** A periodic sender is never exact, so it may be half a period early. */
function periodic(interval: number, burst = 1): Budget {
  return { interval, tolerance: Math.floor((burst - 0.5) * interval) };
}

function wherever(member: Member): End {
  return { member, nodes: member.places.map(({ node }) => node) };
}

class Wirer {
  readonly connections: Connection[] = [];

  constructor(
    private readonly topology: Topology,
    private readonly cyclesPerMicrosecond: number,
  ) {}

  kernels(): void {
    const { nodes, os } = this.topology;
    for (const node of nodes) {
      const { name } = node.instance;
      const own = { nodes: [node] };
      for (const { node: manager } of os.places.filter((place) => place.node !== node)) {
        const budget = (period: number): Budget => bursts(period, STATUS_BURST);
        this.add({
          title: `the heartbeat of ${name}`,
          kind: 'status',
          from: own,
          to: { nodes: [manager] },
          depth: 0,
          budget,
        });
      }
      const budget = (period: number): Budget => bursts(period, ORDER_BURST);
      this.add({
        title: `the orders to ${name}`,
        kind: 'orders',
        from: wherever(os),
        to: own,
        depth: ORDER_BURST,
        budget,
      });
    }
  }

  samples(channel: SamplingSettings): SamplingLink[] {
    const shares = partitionMembers(this.topology);
    const from = findNamed('domain of a partition', channel.from, shares);
    const pace = channel.period * this.cyclesPerMicrosecond;
    const destinations = [channel.to].flat();
    const twice = repeated([channel.from, ...destinations], (name) => name);
    insist(twice === undefined, `the channel "${channel.name}" names "${twice}" twice`);
    insist(
      channel.period * (channel.burst ?? 1) <= MAX_BURST_MICROSECONDS,
      `the period of the channel "${channel.name}" times its burst may be ${MAX_BURST_MICROSECONDS} µs at most`,
    );
    return destinations.map((name) => {
      const to = findNamed('domain of a partition', name, shares);
      const budget = (): Budget => periodic(pace, channel.burst);
      const ends = { from: wherever(from), to: wherever(to) };
      const connection = this.add({
        title: `the channel "${channel.name}"`,
        kind: 'sample',
        ...ends,
        depth: 0,
        pace,
        budget,
      });
      return { channel, from, to, connection };
    });
  }

  link(server: Server, client: Client): Link {
    const [near, far] = [wherever(client.member), wherever(server.member)];
    const title = (what: string): string => `the ${what} between "${client.member.name}" and "${server.member.name}"`;
    const back = { from: far, to: near };
    const budget = (period: number): Budget => this.requestBudget(server, client, period);
    return {
      server,
      client,
      requests: this.add({ title: title('requests'), kind: 'request', from: near, to: far, depth: 2, budget }),
      replies: this.add({ title: title('replies'), kind: 'reply', ...back, depth: 2, budget: (it) => bursts(it, 2) }),
      completions: this.add({
        title: title('completions'),
        kind: 'completion',
        ...back,
        depth: 2 * MAX_PROCESSES,
        budget: (period) => bursts(period, MAX_PROCESSES + 1),
      }),
    };
  }

  log({ member, slotCycles }: Server): Connection {
    const [from, to] = member.places.map(({ node }) => ({ nodes: [node] }));
    const budget = (): Budget => bursts(slotCycles, 2);
    return this.add({
      title: `the log of "${member.name}"`,
      kind: 'log',
      from,
      to,
      depth: LOG_BURST,
      pace: slotCycles,
      budget,
    });
  }

  /** The server enforces slots and rates, so there the budget only has to tell a client from a babbler. */
  private requestBudget({ round, slotCycles }: Server, { kind, access }: Client, period: number): Budget {
    const { slots = 1, rate = 0, period: microseconds = 0 } = access;
    if (kind === AccessKind.Priority) return periodic(Math.max(period, microseconds * this.cyclesPerMicrosecond));
    const spacing = kind === AccessKind.Rate ? rate * this.cyclesPerMicrosecond : (round.length * slotCycles) / slots;
    return bursts(Math.max(period, Math.floor(spacing / 2)), 2);
  }

  private add(connection: Omit<Connection, 'id'>): Connection {
    this.connections.push({ id: this.connections.length, ...connection });
    return this.connections[this.connections.length - 1];
  }
}

export function findWiring(topology: Topology, servers: readonly Server[], cyclesPerMicrosecond: number): Wiring {
  const wirer = new Wirer(topology, cyclesPerMicrosecond);
  wirer.kernels();
  const channels = (topology.settings.channels ?? []).filter((channel) => channel.kind === 'sampling');
  const samples = channels.flatMap((channel) => wirer.samples(channel));
  const links = servers.flatMap((server) => server.clients.map((client) => wirer.link(server, client)));
  const replicated = servers.filter(({ member }) => member.places.length > 1);
  const logs = new Map(replicated.map((server) => [server.member, wirer.log(server)]));
  const { connections } = wirer;
  insist(
    connections.length <= MAX_CONNECTIONS,
    `it takes ${connections.length} connections, and the mesh has ${MAX_CONNECTIONS}`,
  );
  return { connections, samples, links, logs };
}
