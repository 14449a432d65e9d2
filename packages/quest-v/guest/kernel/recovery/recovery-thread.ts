// The recovery thread has a Main VCPU like any other. It does nothing but enter the monitor, which works until an
// interrupt is waiting. The hypercall is then restarted, so the scheduler gets its turn in between.

import {
  advanceWorkload,
  Cause,
  createDomain,
  type Domain,
  DomainField,
  DomainFlag,
  domains,
  FOREVER,
  instance,
  now,
  raiseFatalFailure,
  reportRecovered,
  Resume,
  Scope,
  sleepUntil,
  Status,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { MonitorCall, Progress, Role } from '../../abi/index';
import { components, findRole, hasRole, isResident, Repair, wakeThreads } from '../components';
import { askOwnMonitor } from '../monitor';
import { restartComponent } from './failures';
import { expectHeartbeat } from './heartbeat';

const REAPING_MICROSECONDS = 200;

export function wakeRecoveryThread(): void {
  const id = findRole(Role.RecoveryThread);
  const domain = id < 0 ? null : domains.find(u32(id));
  if (domain !== null) wakeThreads(domain);
}

/** A service that this sandbox has been handed, and has not started yet. */
function awaitsTakeover(id: u32): boolean {
  return isResident(id) && domains.at(id) === null && hasRole(id, Role.Replicated);
}

export function isRecovering(): boolean {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (components[id].repair !== Repair.None || awaitsTakeover(id)) return true;
  }
  return false;
}

function isProbeToCome(): boolean {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const isProbe = (instance.domainManifest(id)[DomainField.Flags] & DomainFlag.Probe) !== 0;
    if (isProbe) return domains.mayAdd(id, true) === Status.Ok;
  }
  return false;
}

/** A sandbox whose own work is done runs its probe, and then stays as long as a service may need its replica. */
export function isStillNeeded(): boolean {
  return (!isProbeToCome() && askOwnMonitor(MonitorCall.StandsBy) > 0) || isRecovering();
}

/** One piece of work, takeovers first, since they are quick and a service is waiting. */
export function recoverStep(thread: Thread): i32 {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (components[id].repair === Repair.None && awaitsTakeover(id)) return start(id, false);
  }
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    const repair = components[id].repair as Repair;
    if (repair === Repair.RollBack && domain !== null) return rollBack(domain);
    if (repair !== Repair.None && domain === null) return restore(id);
  }
  // A domain's memory is its own until it has been reaped, which another hart may be doing just now.
  return sleepUntil(thread, isRecovering() ? now() + instance.ticks(REAPING_MICROSECONDS) : FOREVER);
}

function restore(id: u32): i32 {
  if (askOwnMonitor(MonitorCall.RestoreComponent, id) === Progress.Preempted) return Resume.Restart;
  const wasStarted = isResident(id) || !hasRole(id, Role.Replicated);
  if (wasStarted) start(id, true);
  else reportRecovered(Scope.Domain, QUEST_V, id);
  components[id].repair = Repair.None;
  // The workload may have ended meanwhile.
  advanceWorkload();
  return Resume.Restart;
}

function start(id: u32, isRestored: boolean): i32 {
  if (createDomain(id, false, isRestored) < 0) raiseFatalFailure(Scope.Instance, Cause.Corruption, QUEST_V, id);
  reportRecovered(Scope.Domain, QUEST_V, id);
  return Resume.Restart;
}

/** The domain lives on, with its mappings and ports. A checkpoint is used only once. */
function rollBack(domain: Domain): i32 {
  const component = components[domain.id];
  const thread = threads.find(component.checkpointedThread);
  const isUsable = thread !== null && thread.invocation === null;
  const progress = isUsable ? askOwnMonitor(MonitorCall.RollBackComponent, domain.id, addressOf(thread.frame)) : -1;
  if (progress === Progress.Preempted) return Resume.Restart;
  component.checkpointedThread = 0;
  component.repair = Repair.None;
  component.hold(false);
  if (progress === Progress.Done) {
    expectHeartbeat(domain);
    wakeThreads(domain);
    reportRecovered(Scope.Domain, QUEST_V, domain.id);
  } else {
    restartComponent(domain, Cause.Corruption);
  }
  return Resume.Restart;
}
