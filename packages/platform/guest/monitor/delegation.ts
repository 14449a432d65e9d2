import { Csr, Privilege, Reg, STATUS_SIE, STATUS_SPP } from '../common/index';
import type { MonitorHart } from './hart';
import { interruptedPrivilege, resumeAs } from './lifecycle';

const STATUS_SPIE = 1 << 5;
const VECTOR_MODE = 3;

/** Hands the exception that the monitor has taken to the kernel, as the hardware does with one that is delegated. */
export function delegateException(hart: MonitorHart, cause: u32): void {
  csrWrite(Csr.Sepc, hart.frame.registers[Reg.Pc]);
  csrWrite(Csr.Scause, cause);
  csrWrite(Csr.Stval, csrRead(Csr.Mtval));
  csrClear(Csr.Sstatus, STATUS_SPP | STATUS_SPIE | STATUS_SIE);
  if (interruptedPrivilege() !== Privilege.User) csrSet(Csr.Sstatus, STATUS_SPP);
  hart.frame.registers[Reg.Pc] = csrRead(Csr.Stvec) & ~VECTOR_MODE;
  resumeAs(Privilege.Supervisor);
}
