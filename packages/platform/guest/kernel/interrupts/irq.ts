// Drivers live in domains. The kernel claims a source and signals the driver's port; the source stays blocked until
// the driver completes it.

import { MAX_IRQS, Status } from '../../abi/index';
import type { Domain } from '../domain/domain';
import { type Hart, harts, thisHart } from '../hart';
import { claimIrq, completeIrq, deliverIrq, routeIrq } from '../hooks';
import { assert } from '../panic';
import { SpinLock } from '../spinlock';

export class Irq {
  // Guarded by the lock of `irqs`.
  private owner: Domain | null = null;
  private ownerPort: u8 = 0;
  private hartIndex: u8 = 0;

  constructor(readonly source: u8) {}

  get driver(): Domain | null {
    return this.owner;
  }

  get port(): u32 {
    return this.ownerPort;
  }

  /** The one hart to which it is routed. */
  get hart(): Hart {
    return harts[this.hartIndex];
  }

  bind(driver: Domain | null, port: u32): void {
    this.ownerPort = port;
    this.owner = driver;
  }

  routeTo(hart: Hart): void {
    routeIrq(this.source, this.hart, false);
    this.hartIndex = hart.index;
    routeIrq(this.source, hart, true);
  }
}

export class IrqTable {
  readonly lock = new SpinLock();
  readonly sources = objects(MAX_IRQS, (source) => new Irq(source));

  bind(source: u32, driver: Domain, port: u32): Status {
    const irq = this.sources[source];
    this.lock.acquire();
    const isFree = (irq.driver === null || irq.driver === driver) && !driver.hasEnded;
    if (isFree) {
      irq.bind(driver, port);
      irq.routeTo(thisHart());
      // An earlier driver may have left it claimed.
      completeIrq(source, irq.hart);
    }
    this.lock.release();
    return isFree ? Status.Ok : Status.Busy;
  }

  setAffinity(source: u32, driver: Domain, hart: Hart): Status {
    const irq = this.sources[source];
    this.lock.acquire();
    const isAllowed = irq.driver === driver && hart.isOnline;
    if (isAllowed) irq.routeTo(hart);
    this.lock.release();
    return isAllowed ? Status.Ok : Status.Invalid;
  }

  complete(source: u32, driver: Domain): Status {
    const irq = this.sources[source];
    this.lock.acquire();
    const isAllowed = irq.driver === driver;
    if (isAllowed) completeIrq(source, irq.hart);
    this.lock.release();
    return isAllowed ? Status.Ok : Status.Invalid;
  }

  unbindAll(driver: Domain): void {
    this.lock.acquire();
    for (const irq of this.sources) {
      if (irq.driver !== driver) continue;
      routeIrq(irq.source, irq.hart, false);
      irq.bind(null, 0);
    }
    this.lock.release();
  }

  serve(hart: Hart): void {
    for (let source = claimIrq(hart); source !== 0; source = claimIrq(hart)) {
      assert(source < MAX_IRQS, 'IrqTable.serve: no such source');
      deliverIrq(this.sources[source]);
    }
  }
}

export const irqs = new IrqTable();

export function signalDriver(irq: Irq): void {
  const driver = irq.driver;
  if (driver !== null) driver.ports.raise(irq.port);
}
