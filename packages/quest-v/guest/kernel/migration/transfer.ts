// The two ends of a migration. The domain is held at both while its pages are copied, and runs at one at most.

import {
  copyWords,
  createDomain,
  createThread,
  type Domain,
  DomainField,
  domains,
  exitDomain,
  instance,
  PAGE_BYTES,
  recordMeasurement,
  recordStep,
  Resume,
  Scope,
  setBasePriority,
  Status,
  type Thread,
  threads,
  ThreadState,
  wake,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import {
  DomainWord,
  Figure,
  MAX_MAPPED_PAGES,
  MAX_MIGRATING_THREADS,
  MonitorCall,
  Step,
  VcpuPolicy,
} from '../../abi/index';
import { type Capsule, FRAME_WORDS } from '../../abi/structures';
import { components, declared, threadOf } from '../components';
import { askOwnMonitor } from '../monitor';
import { expectHeartbeat } from '../recovery/heartbeat';
import { admit, isValid } from '../vcpu/admission';
import { dropVcpusOf } from '../vcpu/lifecycle';
import { vcpuLock, vcpus } from '../vcpu/table';
import { listPages, staticPageCount } from './pages';
import { closeRequest } from './requests';

function registersOf(capsule: Capsule, thread: u32): u32 {
  return locationOf(capsule.registers[thread * FRAME_WORDS]);
}

/** A thread's whole future is its trap frame, even if it is blocked, since a blocked hypercall is one to be restarted. */
export function freeze(domain: Domain, capsule: Capsule): i32 {
  components[domain.id].hold(true);
  let count: u32 = 0;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threadOf(domain, index);
    if (thread === null) continue;
    if (thread.state === ThreadState.Running) return Resume.Restart;
    if (thread.invocation !== null || count === MAX_MIGRATING_THREADS) return Status.Busy;
    copyWords(registersOf(capsule, count), addressOf(thread.frame.registers), FRAME_WORDS * 4);
    capsule.priorities[count++] = thread.basePriority;
  }
  capsule.threadCount = count;
  if (domain.server.isServing || !listPages(domain, capsule)) return Status.Busy;
  recordStep(Scope.Domain, QUEST_V, Step.Frozen, domain.id);
  return Status.Ok;
}

export function depart(domain: Domain, hasArrived: boolean): void {
  if (hasArrived) {
    recordStep(Scope.Domain, QUEST_V, Step.Departed, domain.id);
    exitDomain(domain, 0);
    dropVcpusOf(domain.id);
  } else if (components[domain.id].isHeld) {
    expectHeartbeat(domain);
    components[domain.id].hold(false);
  }
  closeRequest(domain.id, !hasArrived);
}

/** The free berth for the capsule, or -1. A capsule comes from another sandbox, so none of it is trusted. */
function findBerth(capsule: Capsule): i32 {
  if (capsule.group === 0 || capsule.vcpu.policy !== VcpuPolicy.Sporadic || !isValid(capsule.vcpu)) return -1;
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (declared(id, DomainWord.Group) === capsule.group && domains.at(id) === null) return id;
  }
  return -1;
}

export function bid(capsule: Capsule): i32 {
  const id = findBerth(capsule);
  vcpuLock.acquire();
  const result = id >= 0 && admit(capsule.vcpu, u32(id), null) >= 0 ? i32(vcpus.load) : Status.Denied;
  vcpuLock.release();
  return result;
}

/** Admits the VCPU, and creates the domain and its threads, held. Gives the domain's id. */
export function prepare(capsule: Capsule): i32 {
  const berth = findBerth(capsule);
  if (berth < 0 || capsule.threadCount - 1 >= MAX_MIGRATING_THREADS || capsule.mappedCount > MAX_MAPPED_PAGES)
    return Status.Invalid;
  const id = u32(berth);
  vcpuLock.acquire();
  const vcpu = vcpus.create(id, capsule.vcpu);
  vcpuLock.release();
  if (vcpu < 0) return vcpu;
  components[id].hold(true);
  const domain = createDomain(id, false, true) < 0 ? null : domains.find(id);
  if (domain === null) {
    dropVcpusOf(id);
    components[id].hold(false);
    return Status.NoMemory;
  }
  if (capsule.pageCount === staticPageCount(domain) + capsule.mappedCount && rebuildThreads(domain, capsule))
    return berth;
  arrive(domain, capsule, false);
  return Status.NoMemory;
}

function rebuildThreads(domain: Domain, capsule: Capsule): boolean {
  const highest = domain.manifest[DomainField.Priority];
  let thread: Thread | null = null;
  for (let index: u32 = 0; thread === null && index < threads.end; index++) thread = threadOf(domain, index);
  for (let index: u32 = 0; index < capsule.threadCount; index++) {
    const priority = capsule.priorities[index] < highest ? capsule.priorities[index] : highest;
    if (index > 0) thread = createThread(domain, 0, 0, priority);
    if (thread === null) return false;
    copyWords(addressOf(thread.frame.registers), registersOf(capsule, index), FRAME_WORDS * 4);
    setBasePriority(thread, priority);
    wake(thread);
  }
  return true;
}

export function arrive(domain: Domain, capsule: Capsule, isComplete: boolean): void {
  if (isComplete) {
    askOwnMonitor(MonitorCall.SetResident, domain.id, 1);
    expectHeartbeat(domain);
    recordStep(Scope.Domain, QUEST_V, Step.Arrived, domain.id);
    recordMeasurement(QUEST_V, Figure.MigratedBytes, capsule.pageCount * PAGE_BYTES);
  } else {
    exitDomain(domain, 0);
  }
  components[domain.id].hold(false);
}
