// The `instance` rung. A failed kernel cannot schedule a recovery thread, and its VCPUs have stopped with it, so the
// monitor restores the sandbox at once, on that sandbox's own hart.

import {
  type Cause,
  type Instance,
  MACHINE_INSTANCES,
  type MonitorHart,
  park,
  recordStep,
  Scope,
  thisMonitorHart,
} from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../../abi/identity';
import { Step } from '../../abi/index';
import { allowLongSilence, orderRestart, takeRestartOrder, watchHart } from '../heartbeats';
import { type Sandbox, sandboxes, sandboxOf } from '../sandbox';
import { releaseDevices } from '../virtio/devices';
import { checkpoints, TAKES_CHECKPOINTS } from './checkpoint';
import { restoreImage } from './image';
import { ALL_SERVICES, failOver } from './remote';

const MAX_RECOVERIES = option<u32>('quest-v.maxRecoveries');
const RESTARTS_SYSTEM = option<boolean>('quest-v.restartsSystem');

export function recoverSandbox(instance: Instance, _cause: Cause, _subject: u32): boolean {
  const sandbox = sandboxes[instance.index];
  const hart = thisMonitorHart();
  if (!sandbox.beginRecovery()) return true;
  failOver(sandbox, ALL_SERVICES);
  sandbox.interrupts.dropClaims();
  releaseDevices(sandbox, false);
  const lead = sandbox.leadHart();
  if (lead === null || sandbox.recoveries > MAX_RECOVERIES) return giveUp(sandbox);
  if (hart.instance !== instance) orderRestart(lead);
  else if (RESTARTS_SYSTEM) restartSystem(hart);
  else restart(hart);
  return true;
}

export function obeyRestartOrder(hart: MonitorHart): void {
  if (!takeRestartOrder(hart)) return;
  restart(hart);
  park(hart);
}

/** The last sandbox is left to halt the machine. */
function giveUp(sandbox: Sandbox): boolean {
  if (MACHINE_INSTANCES === 1) return false;
  sandbox.instance.abandon(QUEST_V);
  return true;
}

/** The caller parks afterwards, and so boots the kernel. */
function restart(hart: MonitorHart): void {
  const sandbox = sandboxOf(hart);
  const checkpoint = checkpoints[sandbox.index];
  const rollsBack = TAKES_CHECKPOINTS && checkpoint.isTrusted;
  allowLongSilence(hart);
  stop(sandbox);
  if (!rollsBack) return bootAfresh(sandbox);
  recordStep(Scope.Instance, QUEST_V, Step.RestoreCheckpoint, sandbox.index);
  restoreImage(sandbox);
  checkpoint.restoreMemory(sandbox);
  sandbox.endRecovery();
  watchHart(hart);
  checkpoint.resume(hart);
}

/** What a system without sandboxes would do, for comparison. */
function restartSystem(hart: MonitorHart): void {
  allowLongSilence(hart);
  for (const sandbox of sandboxes) {
    sandbox.beginRecovery();
    if (!sandbox.instance.hasEnded) stop(sandbox);
  }
  for (const sandbox of sandboxes) {
    if (!sandbox.instance.hasEnded) restoreAfresh(sandbox);
  }
  for (const sandbox of sandboxes) {
    if (!sandbox.instance.hasEnded) sandbox.instance.start();
  }
}

function stop(sandbox: Sandbox): void {
  sandbox.instance.stopOrRetireHarts();
  releaseDevices(sandbox, true);
}

function restoreAfresh(sandbox: Sandbox): void {
  recordStep(Scope.Instance, QUEST_V, Step.RestoreSandbox, sandbox.index);
  if (TAKES_CHECKPOINTS) checkpoints[sandbox.index].discard();
  sandbox.interrupts.reset();
  restoreImage(sandbox);
  sandbox.endRecovery();
}

function bootAfresh(sandbox: Sandbox): void {
  restoreAfresh(sandbox);
  sandbox.instance.start();
}
