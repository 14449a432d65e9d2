// The interfaces' registers. Each hart of a node finds its own at the same address, and any other hart finds nothing.

import type { AccessSize, Device, DeviceContext } from '@faultline/platform/machine';
import type { Region } from '@faultline/platform/system';
import {
  BABBLING_PACKETS,
  INTERFACE_BASE,
  MAX_CONNECTIONS,
  MAX_NODES,
  Opening,
  PACKET_WORDS,
  Register,
  WINDOW_BYTES,
  WindowRegister,
} from '../../guest/abi/index.js';
import { INTERFACE_CYCLES } from '../plan/plan.js';
import { MESH_DEVICE } from './deliveries.js';
import { type MeshLayout, type MeshState, NO_ARRIVALS, NodeField, type Port, PortField } from './layout.js';
import { Network, type NetworkEvent, type NetworkOptions } from './network.js';

const USER_MODE = 0;
/** How far ahead a packet's release may be set. */
const MAX_HOLD_CYCLES = 10_000_000;

export class MeshDevice implements Device<MeshState> {
  readonly name = MESH_DEVICE;
  readonly base = INTERFACE_BASE;
  readonly size = Register.Windows + MAX_CONNECTIONS * WINDOW_BYTES;
  readonly maxRoundCycles = INTERFACE_CYCLES;
  readonly node = { name: 'mesh', properties: { compatible: 'faultline,mossca-mesh' } };
  private readonly network: Network;

  constructor(
    private readonly context: DeviceContext,
    private readonly layout: MeshLayout,
    private readonly regions: readonly Region[],
    options: NetworkOptions,
  ) {
    this.network = new Network(context, layout, options);
  }

  get state(): MeshState {
    return this.network.state;
  }

  set state(state: MeshState) {
    this.network.state = state;
  }

  start(): void {
    this.network.rom.burn(this.context, this.layout.plan, this.regions);
  }

  event(event: unknown): void {
    this.network.handle(event as NetworkEvent);
  }

  read(offset: number, size: AccessSize): number | undefined {
    const node = this.nodeFor(offset, size);
    if (node === undefined) return undefined;
    if (offset < Register.Windows) return this.readRegister(node, offset);
    const port = this.portFor(node, offset);
    if (port) return this.readWindow(port, offset % WINDOW_BYTES);
    return this.isUser ? undefined : 0;
  }

  write(offset: number, value: number, size: AccessSize): boolean {
    const node = this.nodeFor(offset, size);
    if (node === undefined) return false;
    if (offset < Register.Events) return this.configure(node, offset, value);
    if (offset < Register.Windows) return this.layout.isManager(node) && this.manage(node, offset, value);
    const port = this.portFor(node, offset);
    if (!port) return !this.isUser;
    const register = offset % WINDOW_BYTES;
    if (register < WindowRegister.Release) this.state.windows[port.index * PACKET_WORDS + register / 4] = value;
    else if (register !== WindowRegister.Release) return false;
    else
      this.network.setPort(port, PortField.Release, Math.min(this.cycles(value), this.context.cycle + MAX_HOLD_CYCLES));
    return true;
  }

  private get isUser(): boolean {
    return this.context.privilege === USER_MODE;
  }

  private cycles(ticks: number): number {
    return ticks * this.layout.plan.cyclesPerTick;
  }

  /** Rounded up, so that an arrival's time stamp is never that of a moment at which it was not there yet. */
  private ticks(cycles: number): number {
    return Math.ceil(cycles / this.layout.plan.cyclesPerTick);
  }

  private nodeFor(offset: number, size: AccessSize): number | undefined {
    const isAllowed = size === 4 && offset % 4 === 0 && (offset >= Register.Events || !this.isUser);
    return isAllowed ? this.layout.nodeOfHart(this.context.hart) : undefined;
  }

  /** The end of the window's connection that is open to this mode. */
  private portFor(node: number, offset: number): Port | undefined {
    const connection = Math.floor((offset - Register.Windows) / WINDOW_BYTES);
    const least = this.isUser ? Opening.ToUser : Opening.ToKernel;
    const sender = this.layout.portAt(node, connection, true);
    if (sender && this.network.ofPort(sender, PortField.Opening) >= least) return sender;
    const receiver = this.layout.portAt(node, connection, false);
    return receiver && this.network.ofPort(receiver, PortField.Opening) >= least ? receiver : undefined;
  }

  private readWindow(port: Port, register: number): number | undefined {
    const { network, state } = this;
    if (register < WindowRegister.Release) return state.windows[port.index * PACKET_WORDS + register / 4];
    const queue = state.queues[port.index];
    switch (register) {
      case WindowRegister.Send:
        return Number(port.isSender && network.send(port));
      case WindowRegister.Credit:
        return this.ticks(network.credit(port));
      case WindowRegister.Sent:
        return Math.floor(network.ofPort(port, PortField.Sent) / this.layout.plan.cyclesPerTick);
      case WindowRegister.Arrived:
        return this.ticks(queue[0]?.arrived ?? 0);
      case WindowRegister.Take:
        if (queue.length === 0) return 0;
        state.windows.set(queue[0].packet.words, port.index * PACKET_WORDS);
        network.setPort(port, PortField.Sent, queue[0].packet.sent);
        if (port.connection.depth > 0) state.queues[port.index] = Object.freeze(queue.slice(1));
        return this.ticks(queue[0].arrived);
      default:
        return undefined;
    }
  }

  private readRegister(node: number, offset: number): number | undefined {
    const { network } = this;
    const member = (offset - Register.Directory) / 4;
    if (member >= 0) return member < MAX_NODES ? this.state.directories[node * MAX_NODES + member] : undefined;
    switch (offset) {
      case Register.Events:
        return network.ofNode(node, NodeField.Events);
      case Register.Loaded:
        return network.ofNode(node, NodeField.Loaded);
      case Register.StreamBytes:
        return network.ofNode(node, NodeField.StreamBytes);
      case Register.Refused:
        return this.takeCount(node, NodeField.Refused);
      case Register.Offender:
        if (this.isUser && !this.layout.isManager(node)) return undefined;
        // The OS server looks often, so a count that is still low is left to grow.
        if (network.ofNode(node, NodeField.Offences) <= BABBLING_PACKETS) return 0;
        this.takeCount(node, NodeField.Offences);
        return network.ofNode(node, NodeField.Offender) + 1;
      default:
        return undefined;
    }
  }

  private takeCount(node: number, field: NodeField): number {
    const count = this.network.ofNode(node, field);
    this.network.setNode(node, field, 0);
    return count;
  }

  private configure(node: number, offset: number, value: number): boolean {
    const { network } = this;
    const selected = network.ofNode(node, NodeField.Select);
    const port = this.layout.portAt(node, Math.floor(selected / 2), selected % 2 === 1);
    if (offset === Register.Select) network.setNode(node, NodeField.Select, value);
    else if (offset === Register.Arm) network.setNode(node, NodeField.Armed, 1);
    else if (offset === Register.CloseAll) this.closeAll(node);
    else if (offset === Register.LoadStart) network.setNode(node, NodeField.LoadStart, value);
    else if (offset === Register.LoadEnd) {
      network.setNode(node, NodeField.LoadEnd, value);
      network.setNode(node, NodeField.Loaded, 0);
    } else if (!port) return false;
    else if (offset === Register.Interval) network.setPort(port, PortField.Interval, this.cycles(value));
    else if (offset === Register.Tolerance) network.setPort(port, PortField.Tolerance, this.cycles(value));
    else if (offset === Register.Open && value <= Opening.ToUser) network.setPort(port, PortField.Opening, value);
    else return false;
    return true;
  }

  private closeAll(node: number): void {
    this.takeCount(node, NodeField.Refused);
    for (const port of this.layout.portsOf(node)) {
      if (this.network.ofPort(port, PortField.Opening) !== Opening.ToUser) continue;
      this.network.setPort(port, PortField.Opening, Opening.Closed);
      this.state.queues[port.index] = NO_ARRIVALS;
      this.state.windows.fill(0, port.index * PACKET_WORDS, (port.index + 1) * PACKET_WORDS);
    }
  }

  private manage(node: number, offset: number, value: number): boolean {
    const { network } = this;
    if (offset === Register.Command) network.broadcast(node, value);
    else if (offset === Register.StreamConnection) network.setNode(node, NodeField.StreamConnection, value);
    else if (offset === Register.StreamAddress) network.setNode(node, NodeField.StreamAddress, value);
    else if (offset === Register.StreamBytes) network.startStream(node, value);
    else return false;
    return true;
  }
}
