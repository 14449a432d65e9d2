// A protection domain is one root table over its components' second-level tables (section 5.2.5). It is current while
// components belong to it, and stale while only threads still use it (section 5.2.4).

import {
  AddressSpace,
  assert,
  FrameOwner,
  harts,
  heap,
  Job,
  Link,
  List,
  rcu,
  releaseSpace,
  releaseTable,
  retainTable,
  Status,
  tableEntry,
} from '@faultline/platform/guest/kernel';
import { has, lowest, withoutLowest } from '../sets';
import type { Component } from './component';
import { components } from './system';

/**
 * Current and stale ones.
 * @persistent
 */
export const protectionDomains = new List<ProtectionDomain>();

/** Guarded by `configurationLock`. As a job it frees itself, after a grace period since a hart may still have it loaded. */
export class ProtectionDomain extends Job {
  readonly listLink: Link<ProtectionDomain> = new Link<ProtectionDomain>(this);
  private memberSet: u32 = 0;
  private threadCount: u32 = 0;
  private stale = false;
  private doomed = false;

  constructor(readonly space: AddressSpace) {
    super();
  }

  /** A current one with these members, which do not belong to it yet. `null` if memory is short. */
  static create(members: u32): ProtectionDomain | null {
    const space = AddressSpace.create();
    if (space === null) return null;
    const block = heap.allocate(sizeOf<ProtectionDomain>());
    if (block === 0) {
      releaseSpace(space);
      return null;
    }
    const created = place(block, new ProtectionDomain(space));
    created.include(members);
    protectionDomains.append(created.listLink);
    return created;
  }

  get members(): u32 {
    return this.memberSet;
  }

  get isStale(): boolean {
    return this.stale;
  }

  /** One of its members has failed, so no thread may run in it again. */
  get isDoomed(): boolean {
    return this.doomed;
  }

  /** Whether no thread can reach it and no TLB holds any of it, so that mappings can be taken out. */
  get isUnreferenced(): boolean {
    if (this.threadCount !== 0) return false;
    for (const hart of harts) {
      if (hart.loadedSpace === this.space) return false;
    }
    return true;
  }

  /** Other harts need no fence: one that has cached the absence of a mapping takes a fault, and then fences. */
  include(set: u32): void {
    for (let rest = set & ~this.memberSet; rest !== 0; rest = withoutLowest(rest)) {
      const component = components[lowest(rest)];
      assert(retainTable(component.table, FrameOwner.Kernel) === Status.Ok, 'ProtectionDomain.include: not a table');
      this.space.root[component.slot] = tableEntry(component.table.address);
      this.memberSet |= component.set;
    }
  }

  /** Only while it is unreferenced. */
  exclude(component: Component): void {
    assert(has(this.memberSet, component.index), 'ProtectionDomain.exclude: not a member');
    this.memberSet &= ~component.set;
    this.space.root[component.slot] = 0;
    releaseTable(component.table);
  }

  /** Makes it the current protection domain of all its members. */
  install(): void {
    for (let rest = this.memberSet; rest !== 0; rest = withoutLowest(rest)) components[lowest(rest)].moveTo(this);
  }

  /** Its members have moved on. */
  retire(): void {
    if (this.stale) return;
    this.stale = true;
    if (this.threadCount === 0) this.discard();
  }

  retireIfAbandoned(): void {
    for (const component of components) {
      if (component.protectionDomain === this) return;
    }
    this.retire();
  }

  doom(): void {
    this.doomed = true;
  }

  enter(): void {
    this.threadCount++;
  }

  leave(): void {
    assert(this.threadCount > 0, 'ProtectionDomain.leave: no thread is in it');
    if (--this.threadCount === 0 && this.stale) this.discard();
  }

  run(): void {
    // The grace period has passed.
  }

  override release(): void {
    releaseSpace(this.space);
    heap.free(addressOf(this));
  }

  private discard(): void {
    protectionDomains.remove(this.listLink);
    rcu.defer(this);
  }
}
