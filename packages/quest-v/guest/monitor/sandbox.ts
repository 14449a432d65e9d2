import {
  type Instance,
  instances,
  MACHINE_INSTANCES,
  type ManifestRecord,
  type MonitorHart,
} from '@faultline/platform/guest/monitor';
import { VirtualInterrupts } from './interrupts';
import { Copier } from './recovery/copier';
import { sandboxRecord } from './tables';

/** One sandbox's monitor. All monitors run the same code, each on its sandbox's harts and with this state of its own. */
export class Sandbox {
  readonly words: ManifestRecord;
  readonly interrupts: VirtualInterrupts = new VirtualInterrupts(this);
  /** Where the recovery thread and the migration thread were when they were preempted. */
  readonly recoveryCopier = new Copier();
  readonly migrationCopier = new Copier();
  private restorations: u32 = 0;
  private isImaged = false;
  private hasOwnRungs = false;
  /** @atomic */
  private down: u32 = 0;

  constructor(readonly index: u32) {
    this.words = sandboxRecord(index);
  }

  get instance(): Instance {
    return instances[this.index];
  }

  get recoveries(): u32 {
    return this.restorations;
  }

  /** Whether its kernel can recover by itself, and so should get the first chance. */
  get recoversItself(): boolean {
    return this.hasOwnRungs;
  }

  get isServing(): boolean {
    return this.down === 0 && !this.instance.hasEnded;
  }

  setRecoversItself(recoversItself: boolean): void {
    this.hasOwnRungs = recoversItself;
  }

  /** True once, for the first hart that enters the kernel. */
  takeFirstBoot(): boolean {
    const isFirst = !this.isImaged;
    this.isImaged = true;
    return isFirst;
  }

  /** Of several harts that find a failure at once, one gets to recover. */
  beginRecovery(): boolean {
    if (atomicSwap(locationOf(this.down), 1) !== 0) return false;
    this.restorations++;
    this.recoveryCopier.abandon();
    this.migrationCopier.abandon();
    return true;
  }

  endRecovery(): void {
    atomicSwap(locationOf(this.down), 0);
  }

  /** The first of its harts that has not been retired. */
  leadHart(): MonitorHart | null {
    for (let index: u32 = 0; index < this.instance.hartCount; index++) {
      if (!this.instance.hart(index).isRetired) return this.instance.hart(index);
    }
    return null;
  }
}

export const sandboxes = objects(MACHINE_INSTANCES, (index) => new Sandbox(index));

export function sandboxOf(hart: MonitorHart): Sandbox {
  return sandboxes[hart.instance.index];
}
