// PMP stands in for extended page tables. The first entry that matches decides, and what none matches is denied.

import {
  Board,
  Csr,
  Exception,
  InstanceField,
  instances,
  MachineField,
  machineManifest,
  type MonitorHart,
  PAGE_BYTES,
  Pmp,
  RAM_BASE,
} from '@faultline/platform/guest/monitor';
import { RECOVERS } from '../abi/identity';
import { MAX_PAGE_RULES, PAGE_GRANTED, SandboxWord } from '../abi/index';
import { sandboxOf } from './sandbox';

const ISOLATES = RECOVERS && option<boolean>('quest-v.isolation');
const PMP_ENTRIES = 16;
const DENIED = 0;
const READ_WRITE = Pmp.Read | Pmp.Write;
const CLINT_BYTES = 0x1_0000;
const PLIC_BYTES = 0x400_0000;
/** The UART and the virtio slots after it. */
const SERIAL_AND_VIRTIO_BYTES = 0x1_0000;
const LAST_PAGE = 0xffff_f000;
const ACCESS_FAULTS = (1 << Exception.FetchAccess) | (1 << Exception.LoadAccess) | (1 << Exception.StoreAccess);

class PmpTable {
  private readonly configurations = array<u32>(PMP_ENTRIES / 4);
  private readonly addresses = array<u32>(PMP_ENTRIES);
  private count: u32 = 0;

  /** `bytes` is a power of two, and `start` a multiple of it. */
  block(start: u32, bytes: u32, permissions: u32): void {
    this.add((start | (bytes / 2 - 1)) >> 2, Pmp.PowerOfTwo | permissions);
  }

  range(start: u32, end: u32, permissions: u32): void {
    this.add(start >> 2, 0);
    this.add(end >> 2, Pmp.TopOfRange | permissions);
  }

  /** A CSR's number is part of its instruction, so there can be no loop. */
  install(): void {
    csrWrite(Csr.Pmpaddr0 + 0, this.addresses[0]);
    csrWrite(Csr.Pmpaddr0 + 1, this.addresses[1]);
    csrWrite(Csr.Pmpaddr0 + 2, this.addresses[2]);
    csrWrite(Csr.Pmpaddr0 + 3, this.addresses[3]);
    csrWrite(Csr.Pmpaddr0 + 4, this.addresses[4]);
    csrWrite(Csr.Pmpaddr0 + 5, this.addresses[5]);
    csrWrite(Csr.Pmpaddr0 + 6, this.addresses[6]);
    csrWrite(Csr.Pmpaddr0 + 7, this.addresses[7]);
    csrWrite(Csr.Pmpaddr0 + 8, this.addresses[8]);
    csrWrite(Csr.Pmpaddr0 + 9, this.addresses[9]);
    csrWrite(Csr.Pmpaddr0 + 10, this.addresses[10]);
    csrWrite(Csr.Pmpaddr0 + 11, this.addresses[11]);
    csrWrite(Csr.Pmpaddr0 + 12, this.addresses[12]);
    csrWrite(Csr.Pmpaddr0 + 13, this.addresses[13]);
    csrWrite(Csr.Pmpaddr0 + 14, this.addresses[14]);
    csrWrite(Csr.Pmpaddr0 + 15, this.addresses[15]);
    csrWrite(Csr.Pmpcfg0 + 0, this.configurations[0]);
    csrWrite(Csr.Pmpcfg0 + 1, this.configurations[1]);
    csrWrite(Csr.Pmpcfg0 + 2, this.configurations[2]);
    csrWrite(Csr.Pmpcfg0 + 3, this.configurations[3]);
  }

  private add(address: u32, configuration: u32): void {
    this.configurations[this.count / 4] |= configuration << ((this.count % 4) * 8);
    this.addresses[this.count++] = address;
  }
}

export function confineSandbox(hart: MonitorHart): void {
  const words = sandboxOf(hart).words;
  const table = onStack(new PmpTable());
  for (let index: u32 = 0; index < MAX_PAGE_RULES; index++) {
    const rule = words[SandboxWord.PageRules + index];
    if (rule !== 0) table.block(rule & ~PAGE_GRANTED, PAGE_BYTES, (rule & PAGE_GRANTED) === 0 ? DENIED : READ_WRITE);
  }
  table.block(Board.Finisher, PAGE_BYTES, DENIED);
  table.block(Board.Clint, CLINT_BYTES, DENIED);
  table.block(Board.Plic, PLIC_BYTES, DENIED);
  table.block(Board.Uart, SERIAL_AND_VIRTIO_BYTES, DENIED);
  // What is left below RAM, and between the monitor and the first sandbox, is what plugins have added for all kernels.
  table.block(0, RAM_BASE, READ_WRITE);
  const monitorEnd = machineManifest()[MachineField.MonitorEnd];
  const firstSandbox = instances[0].manifest[InstanceField.RamStart];
  if (ISOLATES) {
    if (monitorEnd < firstSandbox) table.range(monitorEnd, firstSandbox, READ_WRITE);
    table.range(hart.instance.manifest[InstanceField.RamStart], hart.instance.manifest[InstanceField.RamEnd], Pmp.All);
  } else {
    table.range(monitorEnd, LAST_PAGE, Pmp.All);
  }
  table.install();
  csrClear(Csr.Medeleg, ACCESS_FAULTS);
}
