// A domain ends in three steps. It is marked; its teardown tells everyone who depends on it and rouses its threads;
// and a grace period after the last thread has left, its reaper frees its memory.

import { Cause, DomainField, DomainFlag, RecordKind, Scope, Status } from '../../abi/index';
import { PLATFORM, record, Reg } from '../../common/index';
import { Job } from '../deferred/job';
import { rcu } from '../deferred/rcu';
import { onDomainCreated, onDomainDestroyed } from '../hooks';
import { instance } from '../instance';
import { irqs } from '../interrupts/irq';
import { AddressSpace, releaseSpace } from '../memory/address-space';
import { heap } from '../memory/heap';
import { releaseOwnedFrames } from '../memory/page-types';
import { interruptThread, wake } from '../sched/scheduler';
import type { Thread } from '../sched/thread';
import { createThread, threads } from '../sched/thread-lifecycle';
import { syncObjects } from '../sync/object';
import { advanceWorkload } from '../workload';
import { Domain } from './domain';
import { mapProgram, resetProgramData } from './loader';
import { domains } from './table';

const START_ARGUMENTS = 4;

/**
 * Gives the new domain's handle, or a `Status`. With `firstOnly`, a domain that has existed before is `Denied`. With
 * `hasData`, the caller fills its data and stack, which may take longer than the kernel can go without an interrupt.
 */
export function createDomain(id: u32, firstOnly = false, hasData = false): i32 {
  const expected = domains.mayAdd(id, firstOnly);
  if (expected !== Status.Ok) return expected;
  const domain = allocateDomain(id);
  if (domain === null) return Status.NoMemory;
  // Its data has a fixed place, which only the domain that has won the id may touch.
  const status = domains.add(domain, firstOnly);
  if (status !== Status.Ok) {
    releaseSpace(domain.space);
    freeDomain(domain);
    return status;
  }
  if (!hasData) resetProgramData(domain.manifest);
  onDomainCreated(domain);
  record(RecordKind.DomainCreated, Scope.Domain, PLATFORM, id, domain.handle);
  const thread = createFirstThread(domain);
  if (thread === null) {
    loseDomain(domain, Cause.Destroyed);
    return Status.NoMemory;
  }
  wake(thread);
  return domain.handle;
}

/** A thread at the domain's entry, which the caller wakes. */
export function createFirstThread(domain: Domain): Thread | null {
  const manifest = domain.manifest;
  const entry = manifest[DomainField.Entry];
  const thread = createThread(domain, entry, manifest[DomainField.StackTop], manifest[DomainField.Priority]);
  if (thread !== null) giveStartArguments(thread);
  return thread;
}

/** For a thread at the entry of its home domain. */
export function giveStartArguments(thread: Thread): void {
  const domain = thread.home;
  const registers = thread.frame.registers;
  for (let index: u32 = 0; index < START_ARGUMENTS; index++) {
    registers[Reg.A0 + index] = domain.manifest[DomainField.Argument0 + index];
  }
  registers[Reg.A4] = domain.id;
}

function allocateDomain(id: u32): Domain | null {
  const space = AddressSpace.create();
  if (space === null) return null;
  const block = mapProgram(space, instance.domainManifest(id)) ? heap.allocate(sizeOf<Domain>()) : 0;
  if (block !== 0) return place(block, new Domain(id, space));
  releaseSpace(space);
  return null;
}

function freeDomain(domain: Domain): void {
  domain.ports.waiters.lock.destroy();
  domain.lock.destroy();
  heap.free(addressOf(domain));
}

export function exitDomain(domain: Domain, code: u32): void {
  if (domain.end(code & 0xff)) record(RecordKind.DomainExited, Scope.Domain, PLATFORM, domain.id, code);
}

export function loseDomain(domain: Domain, cause: Cause, reporter: u32 = PLATFORM): void {
  if (domain.end(Status.PeerLost)) record(RecordKind.DomainLost, Scope.Domain, reporter, domain.id, cause);
}

/** Loses the domain, and creates it anew once its memory is free. The workload waits for that. */
export function restartDomain(domain: Domain, cause: Cause, reporter: u32): void {
  if (domain.hasEnded) return;
  domains.setReturning(domain.id, true);
  loseDomain(domain, cause, reporter);
}

export function releaseDomain(domain: Domain): void {
  if (domain.release()) rcu.defer(domain.reaper);
}

export class DomainTeardown extends Job {
  constructor(private readonly domain: Domain) {
    super();
  }

  run(): void {
    const domain = this.domain;
    irqs.unbindAll(domain);
    for (let index: u32 = 0; index < threads.end; index++) {
      const thread = threads.at(index);
      if (thread !== null && (thread.domain === domain || thread.home === domain)) interruptThread(thread);
    }
    for (let id: u32 = 0; id < instance.domainCount; id++) {
      const peer = domains.find(id);
      if (peer !== null) peer.ports.raiseAllTo(domain.id);
    }
    syncObjects.destroyAllOf(domain);
    domains.publish(domain, 0, 0);
  }

  override release(): void {
    releaseDomain(this.domain);
  }
}

/** Runs twice, a grace period apart: readers may find the domain in the table until its memory has been freed. */
export class DomainReaper extends Job {
  private hasDroppedSpace = false;
  private isUnlisted = false;

  constructor(private readonly domain: Domain) {
    super();
  }

  /** Whether the domain still has its reference to its address space. */
  get holdsSpace(): boolean {
    return !this.hasDroppedSpace;
  }

  run(): void {
    const domain = this.domain;
    if (domains.at(domain.id) === domain) {
      // A hypercall that was under way at the teardown may have made one more.
      syncObjects.destroyAllOf(domain);
      // A job may be started again, and must then leak the rest of the space rather than free a part twice.
      if (!this.hasDroppedSpace) {
        this.hasDroppedSpace = true;
        onDomainDestroyed(domain);
        releaseSpace(domain.space);
      }
      releaseOwnedFrames(domain.handle);
      domains.remove(domain);
    }
    if (!this.isUnlisted && domains.isReturning(domain.id)) {
      createDomain(domain.id);
      domains.setReturning(domain.id, false);
    }
    if (!this.isUnlisted && domain.is(DomainFlag.Awaited | DomainFlag.Probe)) advanceWorkload();
  }

  override release(): void {
    if (this.isUnlisted) return freeDomain(this.domain);
    this.isUnlisted = true;
    rcu.defer(this);
  }
}
