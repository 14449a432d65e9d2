import { BootMode, HartStatus, InstanceField, KERNEL_BASE, MachineField, RecordKind, Scope } from '../abi/index';
import { alignUp, copyWords, type ManifestRecord, now, record } from '../common/index';
import { board, powerOff } from './board';
import { buildBootTables } from './boot-tables';
import { type MonitorHart, monitorHarts, Request, thisMonitorHart } from './hart';
import { onInstanceEnd } from './hooks';

export const MACHINE_INSTANCES = option<u32>('machine.instances');
const STOP_TIMEOUT_MICROSECONDS = 300;
const RUNNING = 0xffff_ffff;

export function machineManifest(): ManifestRecord {
  return fromAddress<ManifestRecord>(alignUp(linkerSymbol('end'), 16));
}

/** The monitor's state for one kernel. It copies what it must trust, since the manifest lies in the instance's RAM. */
export class Instance {
  readonly manifest = array<u32>(InstanceField.Words);
  readonly manifestAddress: u32;
  private writing = false;
  /** @atomic */
  private exitCode: u32 = RUNNING;

  constructor(readonly index: u32) {
    this.manifestAddress = load32(machineManifest()[MachineField.Instances] + index * 4);
    copyWords(addressOf(this.manifest), this.manifestAddress, InstanceField.Words * 4);
  }

  get hartCount(): u32 {
    return this.manifest[InstanceField.HartCount];
  }

  get rootTable(): u32 {
    return this.manifest[InstanceField.BootTables];
  }

  get hasEnded(): boolean {
    return this.exitCode !== RUNNING;
  }

  hart(index: u32): MonitorHart {
    return monitorHarts[this.manifest[InstanceField.FirstHart] + index];
  }

  /** The hart with this machine-wide id, if it is one of the instance's. */
  findHart(id: u32): MonitorHart | null {
    return id - this.manifest[InstanceField.FirstHart] < this.hartCount ? monitorHarts[id] : null;
  }

  ownsMemory(address: u32, bytes: u32): boolean {
    const end = this.manifest[InstanceField.RamEnd];
    return address >= this.manifest[InstanceField.RamStart] && address <= end && bytes <= end - address;
  }

  claimHarts(): void {
    for (let index: u32 = 0; index < this.hartCount; index++) this.hart(index).join(this);
  }

  swapWriting(writing: boolean): boolean {
    const before = this.writing;
    this.writing = writing;
    return before;
  }

  /**
   * Boots the kernel that lies in memory. The instance's harts are stopped, but for the caller, which boots it if it
   * is one of them, once it parks.
   */
  start(mode: BootMode = BootMode.Cold): boolean {
    buildBootTables(this.manifest);
    const caller = thisMonitorHart();
    if (caller.instance === this) {
      caller.setStatus(HartStatus.Stopped);
      if (this.boot(caller, mode)) return true;
    }
    for (let index: u32 = 0; index < this.hartCount; index++) {
      if (this.boot(this.hart(index), mode)) return true;
    }
    return false;
  }

  /** Copies the kernel from its pristine copy, which a plugin must have asked for. A warm boot keeps what persists. */
  reloadKernel(mode: BootMode): void {
    const bytes = this.manifest[mode === BootMode.Cold ? InstanceField.KernelBytes : InstanceField.KernelDataEnd];
    copyWords(this.manifest[InstanceField.Kernel], this.manifest[InstanceField.Pristine], alignUp(bytes, 4));
  }

  /** Parks the instance's harts but the caller. Whether all obeyed in time, which a dead one does not. */
  stopHarts(): boolean {
    this.requestStop();
    const deadline = now() + board.timeoutTicks(STOP_TIMEOUT_MICROSECONDS);
    let allStopped = true;
    for (let index: u32 = 0; index < this.hartCount; index++) {
      const hart = this.hart(index);
      if (hart === thisMonitorHart() || hart.isRetired) continue;
      while (hart.status !== HartStatus.Stopped && now() < deadline) {
        // A hart that was just starting has dropped the first request.
        if (hart.status === HartStatus.Started) hart.request(Request.Stop);
      }
      if (hart.status !== HartStatus.Stopped) allStopped = false;
    }
    return allStopped;
  }

  /** As `stopHarts`. A hart that does not obey is taken for dead, and the instance goes on without it. */
  stopOrRetireHarts(): void {
    if (this.stopHarts()) return;
    for (let index: u32 = 0; index < this.hartCount; index++) {
      const hart = this.hart(index);
      if (hart !== thisMonitorHart() && hart.status !== HartStatus.Stopped) hart.retire();
    }
  }

  /** Ends the instance, and the machine if it was the last awaited one. A caller that belongs to it then parks. */
  end(exitCode: u32): void {
    if (compareAndSwap(locationOf(this.exitCode), RUNNING, exitCode & 0xff) !== RUNNING) return;
    this.requestStop();
    onInstanceEnd(this, exitCode);
    let machineCode: u32 = 0;
    for (const instance of instances) {
      if (instance.hasEnded) machineCode = machineCode === 0 ? instance.exitCode : machineCode;
      else if (instance.manifest[InstanceField.Awaited] !== 0) return;
    }
    powerOff(machineCode);
  }

  /** Ends the instance as a known loss, which does not fail the machine. */
  abandon(reporter: u32): void {
    record(RecordKind.InstanceLost, Scope.Instance, reporter, 0, this.index);
    this.end(0);
  }

  private boot(hart: MonitorHart, mode: BootMode): boolean {
    return hart.start(KERNEL_BASE, hart.id - this.manifest[InstanceField.FirstHart], this.manifestAddress, mode);
  }

  private requestStop(): void {
    for (let index: u32 = 0; index < this.hartCount; index++) {
      const hart = this.hart(index);
      if (hart !== thisMonitorHart()) hart.request(Request.Stop);
    }
  }
}

export const instances = objects(MACHINE_INSTANCES, (index) => new Instance(index));
