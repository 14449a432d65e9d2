// The sandbox kernel's half: VCPUs, the top half, channels, and the threads that recover and migrate.

import {
  BootMode,
  claimIrq,
  completeIrq,
  deliverIrq,
  type Domain,
  domains,
  holdsWorkload,
  NEVER,
  onDomainCreated,
  onDomainDestroyed,
  onFailure,
  onHartRemoved,
  onHartStart,
  onHypercall,
  onIdle,
  onKernelRebuilt,
  onRecoveryProgress,
  onServiceStart,
  onThreadCreated,
  onThreadDescheduled,
  onThreadResume,
  pickNextThread,
  recoverDomain,
  routeIrq,
  shouldPreempt,
  startTurn,
  Status,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { FIRST_HYPERCALL, RECOVERS } from '../abi/identity';
import { Call, MonitorCall, Role } from '../abi/index';
import { channelCall } from './channels';
import { components, hasRole, Repair } from './components';
import { claimAtMonitor, completeAtMonitor, releaseDevices, requestIo, routeAtMonitor, topHalf } from './io';
import { abandonMigrations, migrationCall } from './migration/calls';
import { closeRequest, MIGRATES } from './migration/requests';
import { askOwnMonitor } from './monitor';
import { checkpointInSlack, TAKES_CHECKPOINTS } from './recovery/checkpoint';
import { recoverComponent, recoverFromExit } from './recovery/failures';
import { excuseDomains, excuseFailedKernel, excuseKernel, expectHeartbeat, startHeartbeat } from './recovery/heartbeat';
import { finishRestart, recoveries } from './recovery/recoveries';
import { isStillNeeded, recoverStep, wakeRecoveryThread } from './recovery/recovery-thread';
import { rewindList, vcpuCall } from './vcpu/calls';
import {
  admitDomain,
  bindNewThread,
  dropVcpusOf,
  evacuate,
  reserveDeclaredVcpus,
  revalidateBudgets,
} from './vcpu/lifecycle';
import { armTurn, beginTurn, chargeTurn, chooseThread, mayPreempt } from './vcpu/scheduler';

/** After mechanisms that recover a domain in place. */
const AFTER_OTHERS = 100;

function startSandbox(mode: BootMode): void {
  if (mode === BootMode.Warm) return;
  recoveries.askAtBoot();
  reserveDeclaredVcpus();
}

function resumeAfterRepair(): void {
  recoveries.noteRepair();
  revalidateBudgets();
  excuseDomains();
}

function welcomeDomain(domain: Domain): void {
  // Another mechanism has restarted it, and it has missed something all the same.
  if (domains.isReturning(domain.id)) components[domain.id].failures++;
  admitDomain(domain);
  expectHeartbeat(domain);
}

function welcomeThread(thread: Thread): void {
  bindNewThread(thread);
  rewindList(thread);
}

function forgetDomain(domain: Domain): void {
  const component = components[domain.id];
  component.heartbeatDue = NEVER;
  component.checkpointedThread = 0;
  if (component.isHeld) component.hold(false);
  releaseDevices(domain);
  dropVcpusOf(domain.id);
  closeRequest(domain.id, false);
  if (MIGRATES && hasRole(domain.id, Role.MigrationThread)) abandonMigrations();
  if (RECOVERS) recoverFromExit(domain);
  // A service that has finished or moved away is neither started by the next boot nor handed to its replica.
  const hasLeft = component.repair === Repair.None && hasRole(domain.id, Role.Replicated | Role.Migratable);
  if (hasLeft) askOwnMonitor(MonitorCall.SetResident, domain.id, 0);
  if (RECOVERS && component.repair !== Repair.None) wakeRecoveryThread();
}

function serveHypercall(thread: Thread, number: u32): boolean {
  if (number - FIRST_HYPERCALL > Call.Load) return false;
  thread.complete(route(thread, (number - FIRST_HYPERCALL) as Call));
  return true;
}

function route(thread: Thread, call: Call): i32 {
  if (call === Call.Heartbeat) {
    expectHeartbeat(thread.domain);
    return recoveries.countFor(thread.domain.id);
  }
  if (call <= Call.VcpuBind) return vcpuCall(thread, call);
  if (call === Call.IoRequest) return requestIo(thread, thread.argument(0));
  if (call >= Call.ChannelMap && call <= Call.ChannelSignal) return channelCall(thread, call);
  if (RECOVERS && call === Call.Recover && hasRole(thread.domain.id, Role.RecoveryThread)) return recoverStep(thread);
  return MIGRATES && call >= Call.NextDeparture ? migrationCall(thread, call) : Status.Unknown;
}

pickNextThread.register(chooseThread);
shouldPreempt.register(mayPreempt);
startTurn.register(armTurn);
onThreadResume.register(beginTurn);
onThreadDescheduled.register(chargeTurn);

routeIrq.register(routeAtMonitor);
claimIrq.register(claimAtMonitor);
completeIrq.register(completeAtMonitor);
deliverIrq.register(topHalf);

onServiceStart.register(startSandbox);
onKernelRebuilt.register(resumeAfterRepair);
onHartRemoved.register(evacuate);
onDomainCreated.register(welcomeDomain);
onDomainDestroyed.register(forgetDomain);
onThreadCreated.register(welcomeThread);
onHypercall.register(serveHypercall);

onHartStart.register(startHeartbeat);
onHartStart.register(finishRestart);
onFailure.register(excuseFailedKernel);
onRecoveryProgress.register(excuseKernel);
if (TAKES_CHECKPOINTS) onIdle.register(checkpointInSlack);
recoverDomain.register(recoverComponent, AFTER_OTHERS);
if (RECOVERS) holdsWorkload.register(isStillNeeded);
