// What the interfaces do with packets: police them, hold them for their slots, and take them in at the far end.

import type { DeviceContext } from '@faultline/platform/machine';
import { Command, MAX_NODES, Opening, PACKET_WORDS, PacketWord } from '../../guest/abi/index.js';
import type { End } from '../plan/connections.js';
import { INTERFACE_CYCLES, type Plan } from '../plan/plan.js';
import type { Route } from '../plan/slots.js';
import { encodeDelivery } from './deliveries.js';
import { type MeshLayout, type MeshState, NodeField, type Packet, type Port, PortField } from './layout.js';
import { BootRom } from './rom.js';
import { nextOwnSlot, traverse } from './routers.js';

const PACKET_BYTES = PACKET_WORDS * 4;
/** How many packets of one connection an interface holds. */
const BACKLOG = 32;

export interface NetworkOptions {
  readonly arbitration: 'tdm' | 'best-effort';
  readonly policing: boolean;
}

export type NetworkEvent =
  | { readonly kind: 'enter'; readonly packet: Packet; readonly slot: number }
  | { readonly kind: 'arrive'; readonly packet: Packet }
  | { readonly kind: 'stream'; readonly node: number }
  | { readonly kind: 'command'; readonly node: number; readonly from: number; readonly word: number };

export class Network {
  state: MeshState;
  readonly plan: Plan;
  readonly rom = new BootRom();

  constructor(
    readonly context: DeviceContext,
    readonly layout: MeshLayout,
    private readonly options: NetworkOptions,
  ) {
    this.plan = layout.plan;
    this.state = layout.createState();
  }

  ofPort({ index }: Port, field: PortField): number {
    return this.state.ports[index * PortField.Count + field];
  }

  setPort({ index }: Port, field: PortField, value: number): void {
    this.state.ports[index * PortField.Count + field] = value;
  }

  ofNode(node: number, field: NodeField): number {
    return this.state.nodes[node * NodeField.Count + field];
  }

  setNode(node: number, field: NodeField, value: number): void {
    this.state.nodes[node * NodeField.Count + field] = value;
  }

  /** From which cycle on the port's budget allows a packet. */
  credit(port: Port): number {
    return Math.max(0, this.ofPort(port, PortField.Due) - this.ofPort(port, PortField.Tolerance));
  }

  /** Whether the interface accepts the packet in the port's window. */
  send(port: Port): boolean {
    const { node, connection, index } = port;
    const sent = Math.max(this.context.cycle, this.ofPort(port, PortField.Release));
    this.setPort(port, PortField.Release, 0);
    const route = this.routeOf(port);
    if (!route || (connection.kind !== 'status' && this.isIsolated(node, node))) return false;
    const conforms = this.charge(port, sent, 0);
    const isPoliced = !conforms && this.options.policing;
    const slot = isPoliced ? undefined : this.slotFor(port, route, sent, conforms);
    if (slot === undefined) {
      if (this.options.policing) this.count(node, NodeField.Refused);
      return false;
    }
    const words = Object.freeze(
      Array.from(this.state.windows.subarray(index * PACKET_WORDS, (index + 1) * PACKET_WORDS)),
    );
    this.enter({ connection: connection.id, from: node, to: route.to.index, sent, words }, slot);
    return true;
  }

  /** To every interface at once, along the tree of routes from an OS server. */
  broadcast(from: number, word: number): void {
    const { periodSlots, commandSlot, slotCycles, nodes } = this.plan;
    const earliest = this.firstSlot(this.context.cycle);
    const slot = nextOwnSlot(
      [commandSlot],
      periodSlots,
      Math.max(earliest, this.ofNode(from, NodeField.NextCommandSlot)),
    );
    if (this.isIsolated(from, from) || slot - earliest > BACKLOG * periodSlots) return;
    this.setNode(from, NodeField.NextCommandSlot, slot + 1);
    for (const { index: node, x, y } of nodes) {
      const links = Math.abs(x - nodes[from].x) + Math.abs(y - nodes[from].y) + 2;
      this.schedule((slot + links) * slotCycles + INTERFACE_CYCLES, { kind: 'command', node, from, word }, node);
    }
  }

  startStream(node: number, bytes: number): void {
    if (this.ofNode(node, NodeField.StreamBytes) !== 0) return;
    this.setNode(node, NodeField.StreamBytes, bytes);
    this.stream(node);
  }

  handle(event: NetworkEvent): void {
    if (event.kind === 'enter') this.cross(event.packet, event.slot);
    else if (event.kind === 'arrive') this.arrive(event.packet);
    else if (event.kind === 'stream') this.stream(event.node);
    else if (!this.isIsolated(event.node, event.from)) this.obey(event.node, event.word);
  }

  private isIsolated(at: number, node: number): boolean {
    return this.state.isolated[at * MAX_NODES + node] !== 0;
  }

  private locate(at: number, { member, nodes }: End): number {
    return nodes[member ? this.state.directories[at * MAX_NODES + member.index] : 0].index;
  }

  /** None from a node that the sender has moved away from. */
  private routeOf({ node, connection, routes }: Port): Route | undefined {
    return this.locate(node, connection.from) === node ? routes.get(this.locate(node, connection.to)) : undefined;
  }

  private count(node: number, field: NodeField, amount = 1): void {
    this.state.nodes[node * NodeField.Count + field] += amount;
  }

  /** The generic cell rate algorithm. Whether the packet is within the budget. */
  private charge(port: Port, cycle: number, leeway: number): boolean {
    if (cycle + leeway < this.credit(port)) return false;
    this.setPort(
      port,
      PortField.Due,
      Math.max(cycle, this.ofPort(port, PortField.Due)) + this.ofPort(port, PortField.Interval),
    );
    return true;
  }

  private firstSlot(sent: number): number {
    return Math.ceil((sent + INTERFACE_CYCLES) / this.plan.slotCycles);
  }

  /** A packet beyond its budget has no slot of its own, and takes whichever comes. Undefined if the backlog is full. */
  private slotFor(port: Port, route: Route, sent: number, conforms: boolean): number | undefined {
    const { periodSlots } = this.plan;
    const earliest = this.firstSlot(sent);
    if (port.connection.kind === 'orders') return this.loadSlot(port.node, route, earliest);
    const isEager = !conforms || this.options.arbitration === 'best-effort';
    const field = isEager ? PortField.NextEagerSlot : PortField.NextSlot;
    const from = Math.max(earliest, this.ofPort(port, field));
    if (from - earliest > (isEager ? BACKLOG : BACKLOG * periodSlots)) return undefined;
    const slot = isEager ? from : nextOwnSlot(route.slots, periodSlots, from);
    this.setPort(port, field, slot + 1);
    return slot;
  }

  private loadSlot(node: number, { slots }: Route, earliest: number): number {
    const slot = nextOwnSlot(
      slots,
      this.plan.periodSlots,
      Math.max(earliest, this.ofNode(node, NodeField.NextLoadSlot)),
    );
    this.setNode(node, NodeField.NextLoadSlot, slot + 1);
    return slot;
  }

  private stream(node: number): void {
    const port = this.layout.portAt(node, this.ofNode(node, NodeField.StreamConnection), true);
    const route = port?.connection.kind === 'orders' && !this.isIsolated(node, node) && [...port.routes.values()][0];
    const bytes = Math.min(PACKET_BYTES, this.ofNode(node, NodeField.StreamBytes));
    const address = this.ofNode(node, NodeField.StreamAddress);
    if (!route || !this.rom.read(route.to.index, address, bytes)) return this.setNode(node, NodeField.StreamBytes, 0);
    const sent = this.context.cycle;
    const slot = this.loadSlot(node, route, this.firstSlot(sent));
    this.enter(
      { connection: port.connection.id, from: node, to: route.to.index, sent, words: [], load: { address, bytes } },
      slot,
    );
    this.count(node, NodeField.StreamAddress, bytes);
    this.count(node, NodeField.StreamBytes, -bytes);
    if (this.ofNode(node, NodeField.StreamBytes) === 0) return;
    this.schedule(slot * this.plan.slotCycles - INTERFACE_CYCLES, { kind: 'stream', node }, node);
  }

  /** All routers follow one hart's clock, so that packets contend in the order of time and not of the harts' turns. */
  private enter(packet: Packet, slot: number): void {
    this.schedule(slot * this.plan.slotCycles, { kind: 'enter', packet: Object.freeze(packet), slot }, 0);
  }

  private cross(packet: Packet, firstSlot: number): void {
    const route = this.layout.portAt(packet.from, packet.connection, true)?.routes.get(packet.to) as Route;
    const slot = traverse(this.state.crossings, this.plan.linkCount, route, firstSlot);
    if (slot !== undefined)
      this.schedule(slot * this.plan.slotCycles + INTERFACE_CYCLES, { kind: 'arrive', packet }, packet.to);
  }

  private arrive(packet: Packet): void {
    const { to: node, load } = packet;
    if (load) return this.load(node, load.address, load.bytes);
    const port = this.layout.portAt(node, packet.connection, false) as Port;
    const opening = this.ofPort(port, PortField.Opening);
    if (opening === Opening.Closed) return;
    // A sender that has just moved starts with a fresh budget, which is what the leeway is for.
    const leeway = this.ofPort(port, PortField.Interval) + this.ofPort(port, PortField.Tolerance);
    if (!this.charge(port, packet.sent, leeway) && this.options.policing) {
      if (this.ofNode(node, NodeField.Offender) !== packet.from) this.setNode(node, NodeField.Offences, 0);
      this.setNode(node, NodeField.Offender, packet.from);
      return this.count(node, NodeField.Offences);
    }
    const { depth, kind } = port.connection;
    const waiting = depth === 0 ? [] : this.state.queues[port.index];
    if (depth > 0 && waiting.length === depth) return;
    this.state.queues[port.index] = Object.freeze([...waiting, { packet, arrived: this.context.cycle }]);
    if (kind !== 'status')
      this.context.emit(encodeDelivery(packet.connection, packet.sent, packet.words.slice(0, PacketWord.Message)));
    if (opening === Opening.ToKernel) this.context.interruptHart(this.layout.hartOf(node));
    else if (depth > 0) this.notify(node);
  }

  private load(node: number, address: number, length: number): void {
    const isOpen =
      address >= this.ofNode(node, NodeField.LoadStart) && address + length <= this.ofNode(node, NodeField.LoadEnd);
    const bytes = isOpen && this.rom.read(node, address, length);
    if (bytes && this.context.writeMemory(address, bytes)) this.count(node, NodeField.Loaded, length);
  }

  private notify(node: number): void {
    this.count(node, NodeField.Events);
    if (this.ofNode(node, NodeField.Armed) !== 0) this.context.interruptHart(this.layout.hartOf(node));
    this.setNode(node, NodeField.Armed, 0);
  }

  private obey(node: number, word: number): void {
    const [command, subject, place] = [word & 0xff, (word >> 8) & 0xff, (word >> 16) & 0xff];
    if ((command === Command.Isolate || command === Command.Admit) && subject < this.plan.nodes.length) {
      this.state.isolated[node * MAX_NODES + subject] = Number(command === Command.Isolate);
    } else if (command === Command.Bind && this.plan.members[subject]?.places[place]) {
      this.state.directories[node * MAX_NODES + subject] = place;
      // Only a server's clients need to know, and nobody else is disturbed.
      const isClient = ({ connection }: Port): boolean =>
        connection.kind === 'request' && connection.to.member?.index === subject;
      if ([...this.layout.portsOf(node)].some(isClient)) this.notify(node);
    }
  }

  private schedule(cycle: number, event: NetworkEvent, node: number): void {
    this.context.schedule(cycle, Object.freeze(event), this.layout.hartOf(node));
  }
}
