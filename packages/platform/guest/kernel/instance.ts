import { DomainField, InstanceField, KERNEL_BASE, MonitorFunction } from '../abi/index';
import { findExtension, type ManifestRecord, manifestRecord } from '../common/index';
import { askMonitor } from './sbi';

/** What the kernel learns at boot about where it runs. */
export class InstanceInfo {
  private address: u32 = 0;
  private tickRate: u32 = 0;
  private scale: u32 = 0;

  describe(manifest: u32): void {
    this.address = manifest;
    this.tickRate = askMonitor(MonitorFunction.Timebase) / 1_000_000;
    this.scale = askMonitor(MonitorFunction.TimeoutScale);
  }

  get manifest(): ManifestRecord {
    return fromAddress<ManifestRecord>(this.address);
  }

  get firstHart(): u32 {
    return this.manifest[InstanceField.FirstHart];
  }

  /** The kernel's own root table, whose upper entries every address space copies. */
  get rootTable(): u32 {
    return this.manifest[InstanceField.BootTables];
  }

  get domainCount(): u32 {
    return this.manifest[InstanceField.DomainCount];
  }

  get ticksPerMicrosecond(): u32 {
    return this.tickRate;
  }

  get timeoutScale(): u32 {
    return this.scale;
  }

  domainManifest(id: u32): ManifestRecord {
    return manifestRecord(this.manifest[InstanceField.Domains], id, DomainField.Words);
  }

  extension(pluginId: u32): Pointer<u32> | null {
    return findExtension(this.manifest[InstanceField.Extensions], pluginId);
  }

  ticks(microseconds: u32): u64 {
    return u64(microseconds) * u64(this.tickRate);
  }

  /** For a time after which something is taken to have failed. Stretched on boards that follow the wall clock. */
  timeoutTicks(microseconds: u32): u64 {
    return u64(microseconds) * u64(this.tickRate * this.scale);
  }

  /** Of an address in the kernel's image. The heap and frames are used at their physical addresses. */
  physicalAddress(address: u32): u32 {
    return address - KERNEL_BASE + this.manifest[InstanceField.Kernel];
  }

  isRam(physical: u32): boolean {
    return physical >= this.manifest[InstanceField.RamStart] && physical < this.manifest[InstanceField.RamEnd];
  }
}

export const instance = new InstanceInfo();
