// Detection: the kernel's heartbeat to its monitor, and its domains' heartbeats to the kernel.

import {
  Cause,
  type Domain,
  domains,
  type Failure,
  type Hart,
  HartTimer,
  instance,
  KERNEL_HARTS,
  NEVER,
  now,
  raiseFailure,
  recoverKernel,
  Scope,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { DomainWord, MonitorCall } from '../../abi/index';
import { components, declared } from '../components';
import { askOwnMonitor } from '../monitor';
import { auditBudgets } from '../vcpu/lifecycle';

const PERIOD_MICROSECONDS = option<u32>('quest-v.heartbeatMicroseconds');
const WATCHES_DOMAINS = option<boolean>('quest-v.watchesDomains');

class Heartbeat extends HartTimer {
  expireOn(hart: Hart): void {
    askOwnMonitor(MonitorCall.Heartbeat);
    const time = now();
    this.arm(time + instance.timeoutTicks(PERIOD_MICROSECONDS));
    auditBudgets(hart);
    if (WATCHES_DOMAINS) checkDomains(time);
  }
}

const heartbeats = objects(KERNEL_HARTS, (index) => new Heartbeat(index));

export function startHeartbeat(hart: Hart): void {
  heartbeats[hart.index].arm(now());
}

export function excuseKernel(): void {
  askOwnMonitor(MonitorCall.Recovering);
}

export function excuseFailedKernel(failure: Failure): void {
  if (recoverKernel.used && failure.domain === null) excuseKernel();
}

/** A domain with a `heartbeat` has shown that it is alive, or has been given a new start. */
export function expectHeartbeat(domain: Domain): void {
  const microseconds = declared(domain.id, DomainWord.Heartbeat);
  components[domain.id].heartbeatDue = microseconds === 0 ? NEVER : now() + instance.timeoutTicks(microseconds);
}

export function excuseDomains(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.find(id);
    if (domain !== null) expectHeartbeat(domain);
  }
}

function checkDomains(time: u64): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const component = components[id];
    if (time < component.heartbeatDue) continue;
    const domain = domains.find(id);
    component.heartbeatDue = NEVER;
    if (domain !== null && !component.isHeld) raiseFailure(Scope.Domain, Cause.Hang, QUEST_V, id, domain);
  }
}
