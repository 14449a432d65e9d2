import { Cause, Scope } from '../abi/index';
import { Csr, Exception, Interrupt, isInterrupt, PLATFORM } from '../common/index';
import { dispatch } from './dispatch';
import type { Hart } from './hart';
import { onKernelEnter, onSoftwareInterrupt, onUserException } from './hooks';
import { handleHypercall } from './hypercalls/index';
import { irqs } from './interrupts/irq';
import { raiseFailure, raiseFatalFailure } from './ladder';
import type { Thread } from './sched/thread';

export function handleUserTrap(hart: Hart): never {
  onKernelEnter(hart);
  const cause = csrRead(Csr.Scause);
  const thread = hart.runQueue.current as Thread;
  if (cause === Exception.UserCall) {
    handleHypercall(thread);
  } else if (isInterrupt(cause)) {
    serveInterrupts(hart);
  } else if (!onUserException(thread, cause, csrRead(Csr.Stval))) {
    raiseFailure(Scope.Domain, Cause.DomainTrap, PLATFORM, thread.domain.id, thread.domain);
  }
  return dispatch(hart);
}

export function handleKernelTrap(): never {
  return raiseFatalFailure(Scope.Kernel, Cause.KernelTrap, PLATFORM, csrRead(Csr.Sepc));
}

/** The kernel never enables interrupts for itself: it looks for them here, with no lock held. */
export function serveInterrupts(hart: Hart): void {
  const pending = csrRead(Csr.Sip);
  // An IPI carries nothing. The sender has set the hart's attention bits.
  if ((pending & Interrupt.SupervisorSoftware) !== 0) {
    csrClear(Csr.Sip, Interrupt.SupervisorSoftware);
    onSoftwareInterrupt(hart);
  }
  if ((pending & Interrupt.SupervisorExternal) !== 0) irqs.serve(hart);
  if ((pending & Interrupt.SupervisorTimer) !== 0) hart.timers.expire();
}
