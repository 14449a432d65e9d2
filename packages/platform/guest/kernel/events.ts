// Monitor events, the NMI. A handler may have interrupted any kernel code, so it takes no lock.

import { MonitorEvent, MonitorFunction, SbiExtension } from '../abi/index';
import { type Hart, thisHart } from './hart';
import { KERNEL_HARTS } from './hart-set';
import { onSignal, onWatchdog } from './hooks';
import { instance } from './instance';
import { callMonitor } from './sbi';
import { eventEntry } from './trap-entry';

const watchdogMicroseconds = array<u32>(KERNEL_HARTS);

/** On a hart that has just been started, for which the monitor has forgotten both handler and watchdog. */
export function registerEventHandler(hart: Hart): void {
  watchdogMicroseconds[hart.index] = 0;
  const context = instance.physicalAddress(addressOf(hart.eventContext));
  const handler = addressOf(eventEntry);
  environmentCall(
    SbiExtension.Faultline,
    MonitorFunction.EventRegister,
    handler,
    context,
    hart.eventStackTop,
    addressOf(hart),
  );
}

/** Has `onWatchdog` run on this hart at least this often. The period is a time-out, and is stretched like one. */
export function startWatchdog(periodMicroseconds: u32): void {
  const index = thisHart().index;
  if (watchdogMicroseconds[index] !== 0 && watchdogMicroseconds[index] <= periodMicroseconds) return;
  watchdogMicroseconds[index] = periodMicroseconds;
  callMonitor(MonitorFunction.EventWatchdog, u32(instance.timeoutTicks(periodMicroseconds)));
}

/** Has `onSignal` run on a hart, even one that spins with interrupts off. */
export function signalHart(index: u32): void {
  callMonitor(MonitorFunction.EventInject, instance.firstHart + index, MonitorEvent.Signal);
}

/** For a handler that will not return: lets the next event reach this hart. */
export function acknowledgeEvent(): void {
  callMonitor(MonitorFunction.EventAcknowledge);
}

export function handleEvent(events: u32): never {
  if ((events & MonitorEvent.Signal) !== 0) onSignal(thisHart());
  if ((events & MonitorEvent.Watchdog) !== 0) onWatchdog(thisHart());
  for (;;) callMonitor(MonitorFunction.EventComplete);
}
