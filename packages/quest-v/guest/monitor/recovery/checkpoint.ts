// Periodic checkpoints of a sandbox with one hart. The monitor's timer asks for one, and the kernel answers where it
// holds no lock. Like `setjmp`, that call returns a second time when the checkpoint is restored.

import {
  alignUp,
  board,
  BOOT_TABLE_PAGES,
  copyWords,
  Csr,
  DomainField,
  InstanceField,
  MACHINE_INSTANCES,
  type MonitorHart,
  NEVER,
  now,
  PAGE_BYTES,
  Privilege,
  recordMeasurement,
  Reg,
  resumeAs,
  resumeFrame,
  SegmentField,
  TrapFrame,
} from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../../abi/identity';
import { Doorbell, Figure, SandboxWord } from '../../abi/index';
import { allowLongSilence } from '../heartbeats';
import { type Sandbox, sandboxOf } from '../sandbox';
import { domainCount, isWritable, type RangeAction, segmentBytes, trustedDomain, trustedSegment } from './image';

const PERIOD_MICROSECONDS = option<u32>('quest-v.checkpointMicroseconds');
export const TAKES_CHECKPOINTS = PERIOD_MICROSECONDS !== 0;

export function inCheckpoint(sandbox: Sandbox, address: u32): u32 {
  return sandbox.words[SandboxWord.Checkpoint] + address - sandbox.instance.manifest[InstanceField.RamStart];
}

export class Checkpoint {
  /** @raw */
  private readonly frame = new TrapFrame();
  private satp: u32 = 0;
  private stvec: u32 = 0;
  private sscratch: u32 = 0;
  private sie: u32 = 0;
  private kernelPoolEnd: u32 = 0;
  private domainPoolEnd: u32 = 0;
  private due: u64 = NEVER;
  private valid = false;
  private isSuspect = false;

  get exists(): boolean {
    return this.valid;
  }

  /** A checkpoint may hold the error that caused the failure, so the recovery after one that used it starts afresh. */
  get isTrusted(): boolean {
    return this.valid && !this.isSuspect;
  }

  discard(): void {
    this.valid = false;
    this.isSuspect = false;
  }

  schedule(hart: MonitorHart): void {
    this.due = now() + board.timeoutTicks(PERIOD_MICROSECONDS);
    hart.wakeAt(this.due);
  }

  requestIfDue(hart: MonitorHart, time: u64): void {
    if (time >= this.due) {
      this.due = time + board.timeoutTicks(PERIOD_MICROSECONDS);
      sandboxOf(hart).interrupts.ring(Doorbell.Checkpoint);
    }
    hart.wakeAt(this.due);
  }

  /** The arguments are where the used parts of the pools end. Whether they make sense. */
  take(hart: MonitorHart, kernelPoolEnd: u32, domainPoolEnd: u32): boolean {
    const manifest = hart.instance.manifest;
    const middle = manifest[InstanceField.DomainPool];
    if (kernelPoolEnd < manifest[InstanceField.KernelPool] || kernelPoolEnd > middle) return false;
    if (domainPoolEnd < middle || domainPoolEnd > manifest[InstanceField.DomainPoolEnd]) return false;
    const start = now();
    allowLongSilence(hart);
    this.kernelPoolEnd = kernelPoolEnd;
    this.domainPoolEnd = domainPoolEnd;
    this.frame.copyFrom(hart.frame);
    this.satp = csrRead(Csr.Satp);
    this.stvec = csrRead(Csr.Stvec);
    this.sscratch = csrRead(Csr.Sscratch);
    this.sie = csrRead(Csr.Sie);
    this.forEachRange(sandboxOf(hart), save);
    this.valid = true;
    recordMeasurement(QUEST_V, Figure.CheckpointMicroseconds, u32(now() - start) / u32(board.ticks(1)));
    return true;
  }

  restoreMemory(sandbox: Sandbox): void {
    this.isSuspect = true;
    this.forEachRange(sandbox, restore);
  }

  resume(hart: MonitorHart): never {
    hart.frame.copyFrom(this.frame);
    hart.frame.registers[Reg.A0] = sandboxOf(hart).recoveries;
    hart.events.acknowledge();
    csrWrite(Csr.Sstatus, 0);
    csrWrite(Csr.Satp, this.satp);
    csrWrite(Csr.Stvec, this.stvec);
    csrWrite(Csr.Sscratch, this.sscratch);
    csrWrite(Csr.Sie, this.sie);
    fenceMappings();
    fenceInstructions();
    this.schedule(hart);
    resumeAs(Privilege.Supervisor);
    return resumeFrame();
  }

  private forEachRange(sandbox: Sandbox, action: RangeAction): void {
    const manifest = sandbox.instance.manifest;
    const readOnly = manifest[InstanceField.KernelReadOnlyBytes];
    action(sandbox, manifest[InstanceField.Kernel] + readOnly, manifest[InstanceField.KernelBytes] - readOnly);
    action(sandbox, manifest[InstanceField.BootTables], BOOT_TABLE_PAGES * PAGE_BYTES);
    action(sandbox, manifest[InstanceField.KernelPool], this.kernelPoolEnd - manifest[InstanceField.KernelPool]);
    action(sandbox, manifest[InstanceField.DomainPool], this.domainPoolEnd - manifest[InstanceField.DomainPool]);
    for (let id: u32 = 0; id < domainCount(sandbox); id++) {
      const domain = trustedDomain(sandbox, id);
      for (let index: u32 = 0; index < domain[DomainField.SegmentCount]; index++) {
        const segment = trustedSegment(sandbox, domain, index);
        if (isWritable(segment)) action(sandbox, segment[SegmentField.Physical], segmentBytes(segment));
      }
    }
  }
}

function save(sandbox: Sandbox, address: u32, bytes: u32): void {
  copyWords(inCheckpoint(sandbox, address), address, alignUp(bytes, 4));
}

function restore(sandbox: Sandbox, address: u32, bytes: u32): void {
  copyWords(address, inCheckpoint(sandbox, address), alignUp(bytes, 4));
}

export const checkpoints = objects(MACHINE_INSTANCES, () => new Checkpoint());
