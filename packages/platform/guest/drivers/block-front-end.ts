import { copyWords, PAGE_BYTES, Status } from '../lib/index';
import { FrontRing } from './front-ring';
import { BlockOperation, RING_SLOTS, Service } from './ring';

/** A part of a driver domain's disk. A transfer is whole sectors, up to a page. A negative result is a `Status`. */
export class BlockFrontEnd {
  private readonly ring = new FrontRing();

  /** Takes `RING_PAGES` of the mapping area from `firstPage` on. Sectors then count from `firstSector`. */
  connect(driver: u32, firstPage: u32, firstSector: u32, sectors: u32): Status {
    return this.ring.open(driver, Service.Block, firstPage, firstSector, sectors);
  }

  /** The address of the data, which stays there until the next call. */
  read(sector: u32, bytes: u32): i32 {
    const room = this.drainTo(RING_SLOTS - 1);
    if (room < 0) return room;
    this.ring.submit(BlockOperation.Read, sector, bytes);
    const status = this.flush();
    return status < 0 ? status : i32(this.ring.finishedBuffer);
  }

  /**
   * Copies the data from the word-aligned `source` and does not wait, so a later call reports a failure.
   * @inline
   */
  write(sector: u32, source: u32, bytes: u32): i32 {
    // The back end would refuse it too, but only after the copy had run over the buffers of other requests.
    return bytes > PAGE_BYTES ? Status.Invalid : this.queueWrite(sector, source, bytes);
  }

  /** Waits until all that was written is on the disk. */
  flush(): i32 {
    return this.drainTo(0);
  }

  private queueWrite(sector: u32, source: u32, bytes: u32): i32 {
    const room = this.drainTo(RING_SLOTS - 1);
    if (room < 0) return room;
    copyWords(this.ring.nextBuffer, source, bytes);
    this.ring.submit(BlockOperation.Write, sector, bytes);
    return Status.Ok;
  }

  private drainTo(outstanding: u32): i32 {
    while (this.ring.outstanding > outstanding) {
      const result = this.ring.finish();
      if (result < 0) return result;
    }
    return Status.Ok;
  }
}
