// What is wired into the interfaces when the system is integrated, and what changes in them as it runs.

import { MAX_NODES, PACKET_WORDS } from '../../guest/abi/index.js';
import type { Connection } from '../plan/connections.js';
import type { Plan } from '../plan/plan.js';
import type { Route } from '../plan/slots.js';

/** One end of a connection at one node. */
export interface Port {
  readonly index: number;
  readonly node: number;
  readonly connection: Connection;
  readonly isSender: boolean;
  /** For a sender, by the node that they lead to. */
  readonly routes: ReadonlyMap<number, Route>;
}

/** Frozen, so that snapshots share it. */
export interface Packet {
  readonly connection: number;
  readonly from: number;
  readonly to: number;
  readonly sent: number;
  readonly words: readonly number[];
  /** In place of words: a piece of a program, which the receiving interface writes to memory. */
  readonly load?: { readonly address: number; readonly bytes: number };
}

export interface Arrival {
  readonly packet: Packet;
  readonly arrived: number;
}

/** Times are cycles. */
export const enum PortField {
  Opening,
  Interval,
  Tolerance,
  /** When the next packet is due by the budget. */
  Due,
  Release,
  Sent,
  /** The first slot that its packets have not taken. */
  NextSlot,
  /** The same for packets that do not wait for a slot of their own. */
  NextEagerSlot,
  Count,
}

export const enum NodeField {
  Select,
  Refused,
  Armed,
  Events,
  LoadStart,
  LoadEnd,
  Loaded,
  Offences,
  Offender,
  StreamConnection,
  StreamAddress,
  StreamBytes,
  NextLoadSlot,
  NextCommandSlot,
  Count,
}

/** Flat arrays, since a campaign copies and compares them at every checkpoint. */
export interface MeshState {
  ports: Float64Array;
  windows: Uint32Array;
  nodes: Float64Array;
  /** Each node's own copy of where each member is, and of which nodes are cut off. */
  directories: Uint8Array;
  isolated: Uint8Array;
  /** For each port, what has arrived. Each is frozen and replaced as a whole. */
  queues: (readonly Arrival[])[];
  /** The slots that packets have been given on links, each as slot × links + link. */
  crossings: Set<number>;
}

export const NO_ARRIVALS: readonly Arrival[] = Object.freeze([]);

export class MeshLayout {
  readonly ports: Port[] = [];
  /** By node, and then by connection. */
  private readonly byNode: Map<number, Port>[];
  private readonly nodesOfHarts = new Map<number, number>();

  constructor(readonly plan: Plan) {
    this.byNode = plan.nodes.map(() => new Map<number, Port>());
    for (const { index, instance } of plan.nodes) this.nodesOfHarts.set(instance.firstHart, index);
    for (const connection of plan.connections) {
      for (const { index } of connection.from.nodes) this.addPort(index, connection, true);
      for (const { index } of connection.to.nodes) this.addPort(index, connection, false);
    }
  }

  nodeOfHart(hart: number): number | undefined {
    return this.nodesOfHarts.get(hart);
  }

  hartOf(node: number): number {
    return this.plan.nodes[node].instance.firstHart;
  }

  portAt(node: number, connection: number, isSender: boolean): Port | undefined {
    return this.byNode[node].get(connection * 2 + Number(isSender));
  }

  portsOf(node: number): Iterable<Port> {
    return this.byNode[node].values();
  }

  isManager(node: number): boolean {
    return this.plan.os.places.some((place) => place.node.index === node);
  }

  createState(): MeshState {
    const nodes = this.plan.nodes.length;
    return {
      ports: new Float64Array(this.ports.length * PortField.Count),
      windows: new Uint32Array(this.ports.length * PACKET_WORDS),
      nodes: new Float64Array(nodes * NodeField.Count),
      directories: new Uint8Array(nodes * MAX_NODES),
      isolated: new Uint8Array(nodes * MAX_NODES),
      queues: this.ports.map(() => NO_ARRIVALS),
      crossings: new Set(),
    };
  }

  private addPort(node: number, connection: Connection, isSender: boolean): void {
    const own = isSender ? this.plan.routes[connection.id].filter(({ from }) => from.index === node) : [];
    const routes = new Map(own.map((route) => [route.to.index, route]));
    const port = { index: this.ports.length, node, connection, isSender, routes };
    this.ports.push(port);
    this.byNode[node].set(connection.id * 2 + Number(isSender), port);
  }
}
