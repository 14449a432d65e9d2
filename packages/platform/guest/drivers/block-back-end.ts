import { DescriptorFlag } from '../abi/virtio';
import { PAGE_BYTES, Status } from '../lib/index';
import { BackEnd } from './back-end';
import type { BackRing } from './back-ring';
import { dmaAddress, offerChain } from './hooks';
import { BlockOperation, SECTOR_BYTES, Service } from './ring';
import { Virtqueue } from './virtqueue';

/** Words of a virtio block request. The device reads the header, and writes the status byte after it. */
const enum Command {
  /** 0 reads and 1 writes, as in `BlockOperation`. */
  Type = 0,
  Sector = 2,
  Status = 4,
  Words,
}

const HEADER_BYTES = Command.Status * 4;
const STATUS_OK = 0;
const STATUS_UNSET = 0xff;

/** The disk reads and writes the client's own pages, so no data is copied. */
export class BlockBackEnd extends BackEnd {
  private readonly queue = new Virtqueue(this.device, 0);
  private readonly command = array<u32>(Command.Words);
  private commandAddress: u32 = 0;

  constructor() {
    super(Service.Block);
  }

  handleInterrupt(): void {
    this.device.acknowledgeInterrupt();
    if (this.queue.takeUsed() < 0) return;
    const ring = this.release();
    const succeeded = load8(addressOf(this.command) + HEADER_BYTES) === STATUS_OK;
    if (ring !== null) ring.complete(succeeded ? i32(ring.request.bytes) : Status.Invalid);
  }

  protected startDevice(): void {
    this.commandAddress = dmaAddress(addressOf(this.command));
    this.queue.install();
    this.device.start();
  }

  protected submit(ring: BackRing): boolean {
    const operation = ring.request.operation;
    const bytes = ring.request.bytes;
    const sector = ring.diskSector(bytes / SECTOR_BYTES);
    if (
      sector < 0 ||
      operation > BlockOperation.Write ||
      bytes === 0 ||
      bytes > PAGE_BYTES ||
      bytes % SECTOR_BYTES !== 0
    ) {
      ring.complete(Status.Invalid);
      return false;
    }
    this.command[Command.Type] = operation;
    this.command[Command.Sector] = u32(sector);
    this.command[Command.Status] = STATUS_UNSET;
    const direction = operation === BlockOperation.Read ? DescriptorFlag.DeviceWrites : 0;
    this.queue.describe(0, this.commandAddress, HEADER_BYTES, DescriptorFlag.Next);
    this.queue.describe(1, ring.deviceBuffer, bytes, DescriptorFlag.Next | direction);
    this.queue.describe(2, this.commandAddress + HEADER_BYTES, 1, DescriptorFlag.DeviceWrites);
    offerChain(this.queue, 0);
    return true;
  }
}
