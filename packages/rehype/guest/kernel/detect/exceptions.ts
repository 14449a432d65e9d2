// Crashes. Panics need nothing here, and nor do exceptions without FixSP: the kernel raises both itself.

import { Cause, EventContext, type Hart, instance, KERNEL_HARTS, PLATFORM, raiseFatalFailure, Reg, Scope } from '@faultline/platform/guest/kernel';
import { catchExceptions, identifyHart } from '../monitor';
import { FIX_STACK_POINTER } from '../options';
import { hartRecords, stackTopOf } from '../state';

/** What each hart's last exception in the kernel interrupted. The monitor fills them in. */
export const exceptionContexts = objects(KERNEL_HARTS, () => new EventContext());

/** On the hart itself. The handler never returns, so it can have the hart's stack from the top. */
export function watchExceptions(hart: Hart): void {
  if (!FIX_STACK_POINTER) return;
  const context = instance.physicalAddress(addressOf(exceptionContexts[hart.index]));
  catchExceptions(addressOf(handleException), context, stackTopOf(hart.index), addressOf(hart));
}

function handleException(): never {
  const index = identifyHart();
  hartRecords[index].hasTrapped = true;
  return raiseFatalFailure(Scope.Kernel, Cause.KernelTrap, PLATFORM, exceptionContexts[index].frame.registers[Reg.Pc]);
}
