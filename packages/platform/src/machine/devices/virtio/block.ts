import type { BlockConfig } from '../../api/config.js';
import type { DeviceContext } from '../../api/device.js';
import { Disk, type Overlay, SECTOR_BYTES } from './disk.js';
import { BrokenQueue, type Chain, lengthOf, type Virtqueue } from './queue.js';
import { resetTransport, type TransportState, VirtioDevice } from './transport.js';

const enum Request {
  Read = 0,
  Write = 1,
  Flush = 4,
  Identify = 8,
}
const enum Result {
  Ok,
  Error,
  Unsupported,
}
const enum Feature {
  ReadOnly = 0x20,
  Flush = 0x200,
}
const HEADER_BYTES = 16;
const ID_BYTES = 20;
const CONFIGURATION_BYTES = 60;
const DEFAULT_LATENCY_CYCLES = 2000;
const BYTES_PER_CYCLE = 4;

interface BlockState {
  transport: TransportState;
  overlay: Overlay;
  busy: boolean;
}

/** Serves one request at a time. It takes the latency plus the transfer, and its DMA happens when it completes. */
export class VirtioBlock extends VirtioDevice<BlockState> {
  state: BlockState = { transport: resetTransport(1), overlay: new Map(), busy: false };
  readonly disk: Disk;
  protected readonly deviceId = 2;
  protected readonly features: number;
  protected readonly configuration = Buffer.alloc(CONFIGURATION_BYTES);

  constructor(
    context: DeviceContext,
    name: string,
    slot: number,
    private readonly config: BlockConfig,
  ) {
    super(context, name, slot);
    this.disk = new Disk(config.image, config.sizeBytes);
    this.features = Feature.Flush | (config.readOnly ? Feature.ReadOnly : 0);
    this.configuration.writeBigUInt64LE(BigInt(this.disk.sectors));
  }

  /** The payload is the number of bytes that the request was timed for. */
  event(timedBytes: unknown): void {
    this.state.busy = false;
    this.whileLive(() => {
      const queue = this.queue(0);
      const chain = queue.peek();
      // A request that has grown since it was timed starts again, or a guest could make the host copy without end.
      if (chain && sizeOf(chain) <= Number(timedBytes)) this.serve(queue, chain);
      this.notified(0);
    });
  }

  protected notified(index: number): void {
    const chain = index === 0 && !this.state.busy ? this.queue(0).peek() : undefined;
    if (!chain) return;
    this.state.busy = true;
    const cycles = (this.config.latencyCycles ?? DEFAULT_LATENCY_CYCLES) + sizeOf(chain) / BYTES_PER_CYCLE;
    this.context.schedule(this.context.cycle + cycles, sizeOf(chain));
  }

  protected reset(): void {
    this.state.busy = false;
    this.context.cancel();
  }

  private serve(queue: Virtqueue, chain: Chain): void {
    const input = queue.gather(chain);
    const room = lengthOf(chain.writable) - 1;
    if (input.length < HEADER_BYTES || room < 0) throw new BrokenQueue();
    const [result, output = new Uint8Array(0)] = this.perform(input, room);
    queue.scatter(chain, output);
    queue.scatter(chain, Uint8Array.of(result), room);
    this.complete(queue, chain, output.length + 1);
  }

  private perform(input: Buffer, room: number): [Result, Uint8Array?] {
    const { disk, state, config } = this;
    const sector = Number(input.readBigUInt64LE(8));
    const fits = (bytes: number): boolean =>
      bytes % SECTOR_BYTES === 0 && sector + bytes / SECTOR_BYTES <= disk.sectors;
    const data = input.subarray(HEADER_BYTES);
    switch (input.readUInt32LE(0)) {
      case Request.Read:
        return fits(room) ? [Result.Ok, disk.read(state.overlay, sector, room / SECTOR_BYTES)] : [Result.Error];
      case Request.Write:
        return [
          !config.readOnly && fits(data.length) && disk.write(state.overlay, sector, data) ? Result.Ok : Result.Error,
        ];
      case Request.Flush:
        return [Result.Ok];
      case Request.Identify:
        return [Result.Ok, Buffer.from(this.name.padEnd(ID_BYTES, '\0')).subarray(0, Math.min(room, ID_BYTES))];
      default:
        return [Result.Unsupported];
    }
  }
}

function sizeOf({ readable, writable }: Chain): number {
  return lengthOf(readable) + lengthOf(writable);
}
