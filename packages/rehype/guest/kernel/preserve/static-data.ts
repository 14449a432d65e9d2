// The static data that leads to the preserved heap. Each object is copied whole, and comes back to its own address.

import { copyWords, type DomainTable, domains, frames, type FrameTable, irqs, type IrqTable, syncObjects, type SyncTable, threads, type ThreadTable, UNLOCKED } from '@faultline/platform/guest/kernel';

class Copy<T extends object> {
  /** @raw */
  private readonly words = array<u32>(sizeOf<T>() / 4);

  take(object: T): void {
    copyWords(addressOf(this.words), addressOf(object), sizeOf<T>());
  }

  restore(object: T): void {
    copyWords(addressOf(object), addressOf(this.words), sizeOf<T>());
  }
}

export class StaticData {
  private readonly frames = new Copy<FrameTable>();
  private readonly domains = new Copy<DomainTable>();
  private readonly threads = new Copy<ThreadTable>();
  private readonly syncObjects = new Copy<SyncTable>();
  private readonly irqs = new Copy<IrqTable>();
  private isAside = false;

  /** A kernel that fails before it has taken the copy back has nothing better. */
  setAside(): void {
    if (this.isAside) return;
    this.frames.take(frames);
    this.domains.take(domains);
    this.threads.take(threads);
    this.syncObjects.take(syncObjects);
    this.irqs.take(irqs);
    this.isAside = true;
  }

  takeBack(): void {
    this.frames.restore(frames);
    this.domains.restore(domains);
    this.threads.restore(threads);
    this.syncObjects.restore(syncObjects);
    this.irqs.restore(irqs);
    this.isAside = false;
  }

  discard(): void {
    this.isAside = false;
  }
}

/** @persistent */
export const staticData = new StaticData();

/** Leaves the tables' own locks and wait queues as a boot would. */
export function releaseTables(): void {
  frames.lock.word = UNLOCKED;
  domains.watchers.lock.word = UNLOCKED;
  domains.watchers.threads.forget();
  threads.joiners.lock.word = UNLOCKED;
  threads.joiners.threads.forget();
  syncObjects.lock.word = UNLOCKED;
  irqs.lock.word = UNLOCKED;
}
