// A node's memory is its own. The entries that deny the other instances' are locked, so they bind the monitor too.

import {
  Csr,
  InstanceField,
  instances,
  MACHINE_INSTANCES,
  type MonitorHart,
  Pmp,
  RAM_BASE,
} from '@faultline/platform/guest/monitor';
import { DEVICES_BYTES, FIELD_BUS_BASE, NodeFlag } from '../abi/index';
import { hasFlag } from './node';

const LOCKED = 0x80;
const DENIED = LOCKED | Pmp.TopOfRange;
const OWN = Pmp.TopOfRange | Pmp.All;

function block(start: u32, bytes: u32): u32 {
  return (start | (bytes / 2 - 1)) >> 2;
}

export function confineNode(hart: MonitorHart): void {
  const instance = hart.instance;
  if (!hasFlag(instance, NodeFlag.OnMesh)) return;
  const devices = hasFlag(instance, NodeFlag.Drives) ? block(0, RAM_BASE) : block(FIELD_BUS_BASE, DEVICES_BYTES);
  csrWrite(Csr.Pmpaddr0, instances[0].manifest[InstanceField.RamStart] >> 2);
  csrWrite(Csr.Pmpaddr0 + 1, instance.manifest[InstanceField.RamStart] >> 2);
  csrWrite(Csr.Pmpaddr0 + 2, instance.manifest[InstanceField.RamEnd] >> 2);
  csrWrite(Csr.Pmpaddr0 + 3, instances[MACHINE_INSTANCES - 1].manifest[InstanceField.RamEnd] >> 2);
  csrWrite(Csr.Pmpaddr0 + 4, devices);
  csrWrite(Csr.Pmpcfg0, (DENIED << 8) | (OWN << 16) | (DENIED << 24));
  csrWrite(Csr.Pmpcfg0 + 1, Pmp.PowerOfTwo | Pmp.Read | Pmp.Write);
}
