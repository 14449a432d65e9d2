import { Csr, Interrupt } from '../common/index';
import { board } from './board';
import { openUart } from './console';
import { monitorTrapEntry } from './entry';
import { monitorHarts } from './hart';
import { launchInstance, onMonitorBoot } from './hooks';
import { instances } from './instance';
import { park } from './lifecycle';

export function bootMonitor(id: u32, deviceTree: u32): never {
  csrWrite(Csr.Mie, Interrupt.MachineSoftware);
  if (id === 0) initializeStatics();
  // No other hart may touch an object before hart 0 has built them all, which its first request proves.
  else while ((csrRead(Csr.Mip) & Interrupt.MachineSoftware) === 0) waitForInterrupt();

  const hart = monitorHarts[id];
  setThreadPointer(addressOf(hart));
  csrWrite(Csr.Mscratch, addressOf(hart));
  csrWrite(Csr.Mtvec, addressOf(monitorTrapEntry));
  if (id === 0) bootMachine(deviceTree);
  return park(hart);
}

function bootMachine(deviceTree: u32): void {
  board.describe(deviceTree);
  openUart();
  for (const instance of instances) instance.claimHarts();
  onMonitorBoot();
  for (const instance of instances) launchInstance(instance);
}
