// A hart is either parked in the monitor or running its instance's kernel.

import { HartStatus } from '../abi/index';
import {
  ALL_COUNTERS,
  Csr,
  Exception,
  Interrupt,
  NEVER,
  Privilege,
  Reg,
  setSupervisorTimer,
  STATUS_MPP,
  STATUS_MPP_SHIFT,
  useRootTable,
} from '../common/index';
import { resumeFrame } from './entry';
import { type MonitorHart, Request } from './hart';
import { configureProtection, onKernelEntry, onMonitorPark, onMonitorWatch } from './hooks';

const DELEGATED_EXCEPTIONS = 0xffff & ~(1 << Exception.SupervisorCall);
const ENABLE_SSTC = 0x8000_0000;

export function interruptedPrivilege(): Privilege {
  return ((csrRead(Csr.Mstatus) & STATUS_MPP) >> STATUS_MPP_SHIFT) as Privilege;
}

export function resumeAs(privilege: Privilege): void {
  csrClear(Csr.Mstatus, STATUS_MPP);
  csrSet(Csr.Mstatus, privilege << STATUS_MPP_SHIFT);
}

/** Stops running the kernel, and waits to be started. */
export function park(hart: MonitorHart): never {
  csrWrite(Csr.Mie, Interrupt.MachineSoftware);
  onMonitorPark(hart);
  if (hart.status === HartStatus.Started) hart.setStatus(HartStatus.Stopped);
  for (;;) {
    const requests = hart.takeRequests();
    if ((requests & Request.Start) !== 0) {
      if (!hart.isRetired && !hart.instance.hasEnded) enterKernel(hart);
      hart.setStatus(HartStatus.Stopped);
    }
    waitForInterrupt();
  }
}

/** Enters the kernel at the hart's start point, with nothing left of an earlier life. */
export function enterKernel(hart: MonitorHart): never {
  hart.events.reset();
  hart.forgetWakeTime();
  csrWrite(Csr.Medeleg, DELEGATED_EXCEPTIONS);
  csrWrite(Csr.Mideleg, Interrupt.Supervisor);
  csrWrite(Csr.Mcounteren, ALL_COUNTERS);
  csrWrite(Csr.MenvcfgHigh, ENABLE_SSTC);
  setSupervisorTimer(NEVER);
  csrClear(Csr.Mip, Interrupt.SupervisorSoftware);
  csrWrite(Csr.Mie, Interrupt.MachineSoftware | Interrupt.MachineTimer);
  csrWrite(Csr.Sstatus, 0);
  configureProtection(hart);
  useRootTable(hart.instance.rootTable);
  fenceInstructions();

  hart.frame.clear();
  const registers = hart.frame.registers;
  registers[Reg.Pc] = hart.startPoint.pc;
  registers[Reg.A0] = hart.startPoint.a0;
  registers[Reg.A1] = hart.startPoint.a1;
  registers[Reg.A2] = hart.startPoint.a2;
  onKernelEntry(hart);
  onMonitorWatch(hart);
  hart.setStatus(HartStatus.Started);
  resumeAs(Privilege.Supervisor);
  return resumeFrame();
}
