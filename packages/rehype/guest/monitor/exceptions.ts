// FixSP. An exception that the kernel takes itself is handled on the stack where it happened, and overwrites `sepc`,
// which may be the only copy of a thread's `pc`. So exceptions come here instead. One of the kernel's is delivered as
// an event is: on a safe stack, with all that it interrupted saved. One of a domain's goes on as if it were delegated.

import {
  Cause,
  Csr,
  delegateException,
  type EventContext,
  Exception,
  HartEvents,
  type Instance,
  instances,
  isInterrupt,
  MACHINE_HARTS,
  type MonitorHart,
  monitorHarts,
  resumeFrame,
  SbiError,
  STATUS_MPP,
  thisMonitorHart,
} from '@faultline/platform/guest/monitor';
import { Origin } from '../protocol';
import { mendMappings, restoreCode } from './image';

/** A handler that keeps trapping is given up on, and the failure becomes the instance's. */
const MAX_DELIVERIES = 15;

const handlers = objects(MACHINE_HARTS, () => new HartEvents());
/** 0 for a hart whose kernel has no handler. */
const deliveriesLeft = array<u8>(MACHINE_HARTS);

export function forgetHandler(hart: MonitorHart): void {
  deliveriesLeft[hart.id] = 0;
}

export function catchExceptions(hart: MonitorHart): SbiError {
  const context = hart.argument(1);
  if (!option<boolean>('rehype.fixStackPointer')) return SbiError.NotSupported;
  if (context % 4 !== 0 || !hart.instance.ownsMemory(context, sizeOf<EventContext>())) return SbiError.InvalidAddress;
  handlers[hart.id].register(hart.argument(0), fromAddress<EventContext>(context), hart.argument(2), hart.argument(3));
  deliveriesLeft[hart.id] = MAX_DELIVERIES;
  csrClear(Csr.Medeleg, ~(1 << Exception.UserCall));
  return SbiError.None;
}

export function routeException(hart: MonitorHart, cause: u32): boolean {
  if (isInterrupt(cause) || deliveriesLeft[hart.id] === 0) return false;
  if ((csrRead(Csr.Mstatus) & STATUS_MPP) === 0) delegateException(hart, cause);
  else deliver(hart, Origin.Kernel);
  return true;
}

/**
 * For a trap in the monitor itself. It keeps nothing from one visit to the next that a restart of the hart does not
 * reset, so what is lost is the visit, and with it the registers that it had saved. That is a failure of the kernel.
 */
export function returnToKernel(instance: Instance, cause: Cause, _subject: u32): boolean {
  const hart = thisMonitorHart();
  const wasPassedUp = csrRead(Csr.Mcause) === Exception.SupervisorCall;
  if (cause !== Cause.MonitorTrap || wasPassedUp || hart.instance !== instance) return false;
  if (option<boolean>('rehype.checks')) mendHarts();
  if (deliveriesLeft[hart.id] === 0) return false;
  deliver(hart, Origin.Monitor);
  return resumeFrame();
}

/** Each hart's number and instance are the exceptions: no restart sets them, and the manifest says what they are. */
function mendHarts(): void {
  for (let id: u32 = 0; id < MACHINE_HARTS; id++)
    store32(addressOf(monitorHarts[id]) + offsetOf<MonitorHart>('id'), id);
  for (const instance of instances) instance.claimHarts();
}

function deliver(hart: MonitorHart, origin: Origin): void {
  if (option<boolean>('rehype.checks')) mendHandler(hart);
  deliveriesLeft[hart.id]--;
  const handler = handlers[hart.id];
  handler.acknowledge();
  handler.raise(origin);
  handler.deliver(hart);
}

/** The handler runs in the failed kernel's mappings and code. The code is looked at only once it has trapped itself. */
function mendHandler(hart: MonitorHart): void {
  mendMappings(hart.instance);
  if (deliveriesLeft[hart.id] < MAX_DELIVERIES && !option<boolean>('rehype.microreset')) restoreCode(hart.instance);
}
