// VCPUs as domains, threads and harts come and go.

import {
  assert,
  type Domain,
  type Hart,
  instance,
  now,
  recordStep,
  Scope,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { DomainWord, MAX_VCPUS, Role, Step, VcpuPolicy } from '../../abi/index';
import { VcpuParameters } from '../../abi/structures';
import { declared, hasRole, rescheduleAll } from '../components';
import { announceLoad, requestMigration } from '../migration/requests';
import { forgetCharges } from './scheduler';
import { vcpuLock, vcpus } from './table';
import { ticksOf } from './vcpu';

let nextAudited: u32 = 0;

function readDeclaration(id: u32, parameters: VcpuParameters): VcpuParameters {
  const policy = declared(id, DomainWord.Policy) as VcpuPolicy;
  return parameters.assign(
    policy,
    declared(id, DomainWord.Budget),
    declared(id, DomainWord.Period),
    declared(id, DomainWord.Mask),
  );
}

/** A declared VCPU is kept even while its domain does not exist, so a restart or a takeover is never refused. */
function isReserved(id: u32): boolean {
  return declared(id, DomainWord.Policy) !== VcpuPolicy.None && !hasRole(id, Role.Migratable);
}

export function reserveDeclaredVcpus(): void {
  const parameters = onStack(new VcpuParameters());
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (!isReserved(id)) continue;
    // The host has checked that all fit, but the sandbox may have lost a hart since.
    if (vcpus.create(id, readDeclaration(id, parameters)) < 0) recordStep(Scope.Hart, QUEST_V, Step.VcpuDropped, id);
  }
}

/** A migratable domain that does not fit here runs in the background until another sandbox has been found for it. */
export function admitDomain(domain: Domain): void {
  if (!hasRole(domain.id, Role.Migratable)) return;
  const parameters = readDeclaration(domain.id, onStack(new VcpuParameters()));
  vcpuLock.acquire();
  const isAdmitted = vcpus.find(domain.id, 0) !== null || vcpus.create(domain.id, parameters) >= 0;
  vcpuLock.release();
  if (!isAdmitted) requestMigration(domain.id, parameters);
  announceLoad();
}

export function dropVcpusOf(id: u32): void {
  const keepsFirst = isReserved(id);
  let hasChanged = false;
  vcpuLock.acquire();
  for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
    const vcpu = vcpus.at(slot);
    if (vcpu === null || vcpu.domain !== id || (keepsFirst && vcpu.parameters.id === 0)) continue;
    vcpus.destroy(vcpu);
    hasChanged = true;
  }
  vcpuLock.release();
  if (hasChanged) announceLoad();
}

/** A new thread starts on its domain's first VCPU. */
export function bindNewThread(thread: Thread): void {
  vcpuLock.acquire();
  vcpus.bind(thread, vcpus.find(thread.home.id, 0));
  vcpuLock.release();
}

/** Each of the hart's VCPUs is admitted anew elsewhere, or its threads are left to the background. */
export function evacuate(hart: Hart): void {
  vcpuLock.acquire();
  for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
    const vcpu = vcpus.at(slot);
    if (vcpu === null || vcpu.hart !== hart.index) continue;
    if (vcpus.reconfigure(vcpu, vcpu.parameters)) {
      recordStep(Scope.Hart, QUEST_V, Step.VcpuMoved, vcpu.hart);
    } else {
      recordStep(Scope.Hart, QUEST_V, Step.VcpuDropped, vcpu.domain);
      vcpus.destroy(vcpu);
    }
  }
  vcpuLock.release();
}

/**
 * After another mechanism has repaired the kernel, with the other harts stopped. Budgets are kept, but for one that the
 * failure caught half way through a change: that starts again a period from now, so it cannot come out ahead.
 */
export function revalidateBudgets(): void {
  forgetCharges();
  for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
    const vcpu = vcpus.at(slot);
    if (vcpu === null || vcpu.isSound()) continue;
    vcpu.configure(vcpu.parameters, vcpu.hart, now() + u64(ticksOf(vcpu.parameters.period)));
  }
  rescheduleAll();
}

/** Detection: checks the paper's invariant for one more of this hart's VCPUs. */
export function auditBudgets(hart: Hart): void {
  hart.runQueue.lock.acquire();
  const vcpu = vcpus.at(nextAudited++ % MAX_VCPUS);
  const isSound = vcpu === null || vcpu.hart !== hart.index || vcpu.isSound();
  hart.runQueue.lock.release();
  assert(isSound, 'auditBudgets: the replenishments do not add up to the budget');
}
