// The monitor's half: isolation, detection and recovery. It takes no part in scheduling.

import {
  configureProtection,
  Csr,
  Exception,
  type Instance,
  Interrupt,
  isInterrupt,
  type MonitorHart,
  onInstanceEnd,
  onKernelEntry,
  onMonitorBoot,
  onMonitorNotify,
  onMonitorPark,
  onMonitorTimer,
  onMonitorTrap,
  onMonitorWatch,
  onSbiCall,
  recoverInstance,
} from '@faultline/platform/guest/monitor';
import { RECOVERS } from '../abi/identity';
import { handleCall } from './calls';
import { fanOut } from './fan-out';
import { checkOwnKernel, keepVigil, watchHart } from './heartbeats';
import { confineSandbox } from './protection';
import { checkpoints, TAKES_CHECKPOINTS } from './recovery/checkpoint';
import { saveImage } from './recovery/image';
import { relieveReplicas } from './recovery/remote';
import { obeyRestartOrder, recoverSandbox } from './recovery/sandbox-recovery';
import { sandboxes, sandboxOf } from './sandbox';
import { DEVICES } from './tables';
import { handleViolation } from './violations';
import { releaseDevices, startDevices } from './virtio/devices';
import { emulateAccess } from './virtio/emulation';

/** For a handler that may not return. */
const LAST = 1000;

function enterSandbox(hart: MonitorHart): void {
  csrSet(Csr.Mie, Interrupt.MachineExternal);
  sandboxOf(hart).interrupts.refreshLine(hart);
}

function watchSandbox(hart: MonitorHart): void {
  const sandbox = sandboxOf(hart);
  if (sandbox.takeFirstBoot()) saveImage(sandbox);
  watchHart(hart);
  if (TAKES_CHECKPOINTS && hart.instance.hartCount === 1) checkpoints[sandbox.index].schedule(hart);
}

function handleTrap(hart: MonitorHart, cause: u32): boolean {
  if (isInterrupt(cause)) fanOut(hart);
  else if (cause === Exception.FetchAccess) handleViolation(hart, cause);
  else if (cause !== Exception.LoadAccess && cause !== Exception.StoreAccess) return false;
  else if (DEVICES === 0 || !emulateAccess(hart)) handleViolation(hart, cause);
  return true;
}

function handleNotice(hart: MonitorHart): void {
  if (RECOVERS) obeyRestartOrder(hart);
  sandboxOf(hart).interrupts.refreshLine(hart);
}

function handleTimer(hart: MonitorHart, time: u64): void {
  checkOwnKernel(hart, time);
  if (TAKES_CHECKPOINTS) checkpoints[hart.instance.index].requestIfDue(hart, time);
}

function endSandbox(instance: Instance, _exitCode: u32): void {
  releaseDevices(sandboxes[instance.index], false);
  relieveReplicas(sandboxes[instance.index]);
}

configureProtection.register(confineSandbox);
onMonitorBoot.register(startDevices);
onKernelEntry.register(enterSandbox);
onSbiCall.register(handleCall);
onMonitorTrap.register(handleTrap);
onMonitorNotify.register(handleNotice);
if (RECOVERS) onMonitorTimer.register(handleTimer);
onMonitorWatch.register(watchSandbox);
onMonitorPark.register(keepVigil, LAST);
onInstanceEnd.register(endSandbox);
recoverInstance.register(recoverSandbox);
