import type { Cause } from '../abi/index';
import { writeUart } from './console';
import type { MonitorHart } from './hart';
import type { Instance } from './instance';
import { protectMonitor } from './protection';

/** Once, on hart 0, before any instance starts. */
export const onMonitorBoot = serviceHook<() => void>();
/** On a hart that is about to enter its kernel from the start. The handler may change delegation and enables. */
export const onKernelEntry = serviceHook<(hart: MonitorHart) => void>();
/** A call that the monitor does not know. The handler answers with `hart.reply`. */
export const onSbiCall = serviceHook<(hart: MonitorHart, extension: u32, functionId: u32) => boolean>();
/** An exception that was not delegated, or an external interrupt. Unclaimed, it is a failure of the instance. */
export const onMonitorTrap = serviceHook<(hart: MonitorHart, cause: u32) => boolean>();
/** Another hart called `hart.request(Request.Notify)`. */
export const onMonitorNotify = serviceHook<(hart: MonitorHart) => void>();
/** The earliest time given to `hart.wakeAt` has come. All are forgotten, so each handler asks again. */
export const onMonitorTimer = serviceHook<(hart: MonitorHart, time: u64) => void>();

/** As `onKernelEntry`, for detectors. */
export const onMonitorWatch = detectHook<(hart: MonitorHart) => void>();
/** The hart stops running its kernel, and takes no timer interrupt until it is started again. */
export const onMonitorPark = detectHook<(hart: MonitorHart) => void>();
/** The instance has finished, halted or been given up. */
export const onInstanceEnd = detectHook<(instance: Instance, exitCode: u32) => void>();

/** The `instance` rung. The failure may have been raised on a hart of another instance. */
export const recoverInstance = reintegrateHook<(instance: Instance, cause: Cause, subject: u32) => boolean>();

/** Programs this hart's PMP. */
export const configureProtection = policyHook<(hart: MonitorHart) => void>(protectMonitor);
/** Puts out bytes from a checked physical address. */
export const writeConsole = policyHook<(instance: Instance, address: u32, bytes: u32) => void>(writeUart);
/** Starts the instance at power-on. Instances come in order, on hart 0. */
export const launchInstance = policyHook<(instance: Instance) => void>(startCold);

function startCold(instance: Instance): void {
  instance.start();
}
