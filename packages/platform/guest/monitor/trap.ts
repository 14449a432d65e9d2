import { Cause } from '../abi/index';
import { Csr, ECALL_BYTES, Exception, Interrupt, isInterrupt, now, PLATFORM, Privilege, Reg } from '../common/index';
import { resumeFrame } from './entry';
import { type MonitorHart, Request } from './hart';
import { onMonitorNotify, onMonitorTimer, onMonitorTrap } from './hooks';
import { raiseInstanceFailure } from './ladder';
import { interruptedPrivilege, park } from './lifecycle';
import { handleSbiCall } from './sbi';

export function handleMonitorTrap(hart: MonitorHart): never {
  const cause = csrRead(Csr.Mcause);
  const interrupt: u32 = isInterrupt(cause) ? u32(1) << (cause & 31) : 0;
  if (cause === Exception.SupervisorCall) {
    hart.frame.registers[Reg.Pc] += ECALL_BYTES;
    handleSbiCall(hart);
  } else if (interrupt === Interrupt.MachineSoftware) {
    serveRequests(hart);
  } else if (interrupt === Interrupt.MachineTimer) {
    serveTimer(hart);
  } else if (interruptedPrivilege() === Privilege.Machine || !onMonitorTrap(hart, cause)) {
    raiseInstanceFailure(hart.instance, Cause.MonitorTrap, PLATFORM, hart.frame.registers[Reg.Pc]);
    park(hart);
  }
  hart.events.deliver(hart);
  return resumeFrame();
}

function serveRequests(hart: MonitorHart): void {
  const requests = hart.takeRequests();
  if ((requests & Request.Stop) !== 0) park(hart);
  if ((requests & Request.Ipi) !== 0) csrSet(Csr.Mip, Interrupt.SupervisorSoftware);
  if ((requests & Request.Notify) !== 0) onMonitorNotify(hart);
}

function serveTimer(hart: MonitorHart): void {
  const time = now();
  hart.forgetWakeTime();
  hart.events.checkWatchdog(hart, time);
  onMonitorTimer(hart, time);
}
