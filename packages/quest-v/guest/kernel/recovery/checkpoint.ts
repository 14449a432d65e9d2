// The kernel's side of a checkpoint: a moment that costs no deadline, a place where no lock is held, and what has to be
// put right on coming back to it.

import {
  Cause,
  type Domain,
  DomainField,
  domains,
  exitDomain,
  frames,
  type Hart,
  instance,
  Job,
  now,
  PAGE_SHIFT,
  reportRecovered,
  Scope,
  thisHart,
  threads,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { Doorbell, MonitorCall, Role } from '../../abi/index';
import { deliverSignals } from '../channels';
import { components, hasRole, isResident, threadOf } from '../components';
import { askOwnMonitor } from '../monitor';
import { pauseCharging } from '../vcpu/scheduler';
import { toleratesPause } from '../vcpu/slack';
import { restartComponent } from './failures';
import { excuseDomains } from './heartbeat';
import { recoveries } from './recoveries';
import { isRecovering, wakeRecoveryThread } from './recovery-thread';

export const TAKES_CHECKPOINTS = option<u32>('quest-v.checkpointMicroseconds') !== 0;

let isRequested = false;
/** How long the last one took, or 0. */
let lastTicks: u32 = 0;

class CheckpointJob extends Job {
  run(): void {
    isRequested = false;
    // A component that is half restored is not worth keeping, and may still need the last checkpoint.
    if (isRecovering()) return;
    const start = now();
    pauseCharging(thisHart());
    for (let id: u32 = 0; id < instance.domainCount; id++) {
      const domain = domains.find(id);
      components[id].checkpointedThread = domain !== null && hasRole(id, Role.RollsBack) ? onlyThread(domain) : 0;
    }
    const kernelPoolEnd = frames.kernelPool.touchedEnd << PAGE_SHIFT;
    const count = askOwnMonitor(MonitorCall.Checkpoint, kernelPoolEnd, frames.domainPool.touchedEnd << PAGE_SHIFT);
    if (count > 0) catchUp(u32(count));
    else lastTicks = u32(now() - start);
  }
}

const job = new CheckpointJob();

/** A checkpoint cannot be preempted, so it waits for slack, though only until the monitor asks for the next. */
export function requestCheckpoint(hart: Hart): void {
  if (isRequested) hart.tasklets.add(job);
  isRequested = true;
}

export function checkpointInSlack(hart: Hart): boolean {
  if (!isRequested || !toleratesPause(lastTicks)) return false;
  hart.tasklets.add(job);
  return true;
}

/** Its handle, or 0 if there are several. */
function onlyThread(domain: Domain): u32 {
  let handle: u32 = 0;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threadOf(domain, index);
    if (thread === null) continue;
    if (handle !== 0) return 0;
    handle = thread.handle;
  }
  return handle;
}

/** The world has gone on: services have moved, devices have forgotten their rings, and signals have been lost. */
function catchUp(count: u32): void {
  recoveries.noteRollBack(count);
  excuseDomains();
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.find(id);
    if (domain === null) continue;
    if (hasRole(id, Role.Replicated | Role.Migratable) && !isResident(id)) exitDomain(domain, 0);
    else if (domain.manifest[DomainField.DeviceCount] > 0) restartComponent(domain, Cause.Destroyed);
  }
  deliverSignals(Doorbell.Channels);
  wakeRecoveryThread();
  thisHart().timers.program();
  reportRecovered(Scope.Instance, QUEST_V);
}
