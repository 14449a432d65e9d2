import { MachineField, RAM_BASE } from '../abi/index';
import { Csr } from '../common/index';
import type { MonitorHart } from './hart';
import { machineManifest } from './instance';

/** Bits of one entry's byte in `pmpcfg`. */
export const enum Pmp {
  Read = 1,
  Write = 2,
  Execute = 4,
  All = Read | Write | Execute,
  TopOfRange = 8,
  PowerOfTwo = 24,
}

/** Denies the monitor's own memory to the kernel and domains, and allows them everything else. */
export function protectMonitor(_hart: MonitorHart): void {
  csrWrite(Csr.Pmpaddr0, RAM_BASE >>> 2);
  csrWrite(Csr.Pmpaddr1, machineManifest()[MachineField.MonitorEnd] >> 2);
  csrWrite(Csr.Pmpaddr2, 0xffff_ffff);
  csrWrite(Csr.Pmpcfg0, (Pmp.TopOfRange << 8) | ((Pmp.PowerOfTwo | Pmp.All) << 16));
}
