// Crashes. Panics need nothing here, and nor do exceptions without FixSP: the kernel raises both itself.

import {
  Cause,
  type EventContext,
  type Hart,
  instance,
  KERNEL_HARTS,
  PLATFORM,
  raiseFatalFailure,
  Reg,
  Scope,
  userTrapEntry,
} from '@faultline/platform/guest/kernel';
import { Origin } from '../../protocol';
import { catchExceptions, identifyHart } from '../monitor';
import { FIX_STACK_POINTER } from '../options';
import { noteThread } from '../preserve/thread-state';
import { Fate, hartRecords, stackTopOf } from '../state';

/** What each hart's last exception in the kernel interrupted. The monitor fills them in. */
const contexts = array<u32>((KERNEL_HARTS * sizeOf<EventContext>()) / 4);

export function exceptionContext(index: u32): EventContext {
  return fromAddress<ObjectPointer<EventContext>>(addressOf(contexts))[index];
}

/** On the hart itself. The handler never returns, so it can have the hart's stack from the top. */
export function watchExceptions(hart: Hart): void {
  if (!FIX_STACK_POINTER) return;
  const context = instance.physicalAddress(addressOf(exceptionContext(hart.index)));
  catchExceptions(addressOf(handleException), context, stackTopOf(hart.index), addressOf(hart));
}

function handleException(origin: Origin): never {
  const index = identifyHart();
  const context = exceptionContext(index);
  const pc = context.frame.registers[Reg.Pc];
  if (origin === Origin.Kernel) {
    hartRecords[index].noteTrap();
    return raiseFatalFailure(Scope.Kernel, Cause.KernelTrap, PLATFORM, pc);
  }
  // If the monitor had interrupted a domain, the thread's registers were in the monitor's hands.
  noteThread(index, context.stvec === addressOf(userTrapEntry) ? Fate.Lost : Fate.Interrupted);
  return raiseFatalFailure(Scope.Kernel, Cause.MonitorTrap, PLATFORM, pc);
}
