import type { NetworkConfig, PeerLink } from '../../api/config.js';
import type { DeviceContext } from '../../api/device.js';
import { BrokenQueue, lengthOf } from './queue.js';
import { resetTransport, type TransportState, VirtioDevice } from './transport.js';

const enum Queue {
  Receive,
  Transmit,
}
const enum Feature {
  Mac = 0x20,
  Status = 0x1_0000,
}
const HEADER_BYTES = 12;
const BUFFER_COUNT_AT = 10;
const LINK_UP = [1, 0];
const DEFAULT_LATENCY_CYCLES = 1000;
const BYTES_PER_CYCLE = 4;
const MAX_FRAME_BYTES = 1 << 16;
/** Frames that wait for a receive buffer, and that are on the wire. Further ones are dropped. */
const MAX_BACKLOG = 256;
const MAX_IN_FLIGHT = 1024;

/** Frames are strings with a character for each byte, which snapshots can share. */
type NetworkEvent =
  | { readonly kind: 'transmit' }
  | { readonly kind: 'toPeer' | 'toGuest'; readonly frame: string }
  | { readonly kind: 'timer'; readonly tag: number };

interface NetworkState {
  transport: TransportState;
  peer: unknown;
  backlog: string[];
  inFlight: number;
  transmitting: boolean;
}

/** A network card on a cable to one scripted peer. Frames that come before the driver is ready wait for it. */
export class VirtioNetwork extends VirtioDevice<NetworkState> {
  state: NetworkState;
  protected readonly deviceId = 1;
  protected readonly features = Feature.Mac | Feature.Status;
  protected readonly configuration: Buffer;
  private readonly link: PeerLink;

  constructor(
    context: DeviceContext,
    name: string,
    slot: number,
    private readonly config: NetworkConfig,
  ) {
    super(context, name, slot);
    this.configuration = Buffer.from([...(config.mac ?? [0x52, 0x54, 0, 0x12, 0x34, 0x56 + slot]), ...LINK_UP]);
    this.state = {
      transport: resetTransport(2),
      peer: config.peer?.createState(),
      backlog: [],
      inFlight: 0,
      transmitting: false,
    };
    this.link = {
      get cycle(): number {
        return context.cycle;
      },
      send: (frame, delayCycles = 0) => this.carry('toGuest', Buffer.from(frame), delayCycles),
      setTimer: (delayCycles, tag) => this.after(delayCycles, { kind: 'timer', tag }),
    };
  }

  start(): void {
    this.config.peer?.start?.(this.state.peer, this.link);
  }

  event(payload: unknown): void {
    const event = payload as NetworkEvent;
    const { state, config, link } = this;
    if (event.kind === 'timer') return config.peer?.timer?.(state.peer, event.tag, link);
    if (event.kind === 'transmit') {
      state.transmitting = false;
      return this.whileLive(() => this.transmit());
    }
    state.inFlight--;
    if (event.kind === 'toPeer')
      return config.peer?.receive(state.peer, new Uint8Array(Buffer.from(event.frame, 'latin1')), link);
    if (state.backlog.length < MAX_BACKLOG) state.backlog.push(event.frame);
    this.whileLive(() => this.deliver());
  }

  protected notified(queue: number): void {
    if (queue === Queue.Receive) this.deliver();
    if (queue === Queue.Transmit && !this.state.transmitting) this.transmit();
  }

  /** What is on the wire stays there. What a running card had received is lost. */
  protected reset(wasRunning: boolean): void {
    if (wasRunning) this.state.backlog = [];
  }

  private transmit(): void {
    const queue = this.queue(Queue.Transmit);
    const chain = queue.peek();
    if (!chain) return;
    const length = lengthOf(chain.readable);
    if (length < HEADER_BYTES || length > HEADER_BYTES + MAX_FRAME_BYTES) throw new BrokenQueue();
    const frame = queue.gather(chain).subarray(HEADER_BYTES);
    this.context.emit(frame);
    if (this.config.peer) this.carry('toPeer', frame, 0);
    this.complete(queue, chain, 0);
    this.state.transmitting = true;
    this.after(length / BYTES_PER_CYCLE, { kind: 'transmit' });
  }

  private deliver(): void {
    const { backlog } = this.state;
    const queue = this.queue(Queue.Receive);
    while (backlog.length > 0) {
      const chain = queue.peek();
      if (!chain) return;
      const packet = Buffer.concat([Buffer.alloc(HEADER_BYTES), Buffer.from(backlog.shift() ?? '', 'latin1')]);
      packet[BUFFER_COUNT_AT] = 1;
      if (packet.length > lengthOf(chain.writable)) continue;
      queue.scatter(chain, packet);
      this.complete(queue, chain, packet.length);
    }
  }

  private carry(kind: 'toPeer' | 'toGuest', frame: Buffer, delayCycles: number): void {
    if (this.state.inFlight >= MAX_IN_FLIGHT || frame.length > MAX_FRAME_BYTES) return;
    this.state.inFlight++;
    this.after((this.config.latencyCycles ?? DEFAULT_LATENCY_CYCLES) + delayCycles, {
      kind,
      frame: frame.toString('latin1'),
    });
  }

  private after(cycles: number, event: NetworkEvent): void {
    this.context.schedule(this.context.cycle + cycles, event);
  }
}
