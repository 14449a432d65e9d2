// A component is one of the kernel's domains, whose second-level page table any number of protection domains share.

import {
  type Domain,
  DomainField,
  domains,
  type Frame,
  MAX_DOMAINS,
  slotOf,
  USER_END,
  USER_SLOTS,
} from '@faultline/platform/guest/kernel';
import { ComponentRecord } from '../protocol';
import { only } from '../sets';
import type { Activation } from './activation';
import type { ProtectionDomain } from './protection-domain';
import { componentRecord, components } from './system';

export const enum Phase {
  /** Its domain does not exist yet, or is still initialising. Invocations wait. */
  Starting,
  Open,
  /** Threads are leaving it, so that its memory can be reset. Invocations wait. */
  Failed,
  /** Its domain has ended. Invocations fail. */
  Gone,
}

/** The addresses of a component's two pieces of code that the kernel sends threads to. */
export class Stubs {
  /** @raw */
  invoke: u32 = 0;
  /** @raw */
  leave: u32 = 0;
}

/**
 * One more than the component's index, by slot and by domain id.
 * @persistent
 */
const bySlot = array<u8>(USER_SLOTS);
/** @persistent */
const byDomain = array<u8>(MAX_DOMAINS);

/** Guarded by `configurationLock`. */
export class Component {
  readonly stubs = new Stubs();
  private state: Phase = Phase.Starting;
  private current: ProtectionDomain | null = null;
  private ownTable: Frame | null = null;
  private ownSlot: u32 = 0;
  private capabilityPage: u32 = 0;
  private stackBase: u32 = 0;
  private freeActivations: Activation | null = null;
  private failureCount: u32 = 0;

  constructor(readonly index: u32) {}

  get set(): u32 {
    return only(this.index);
  }

  get domainId(): u32 {
    return componentRecord(this.index)[ComponentRecord.Domain];
  }

  get domain(): Domain | null {
    return domains.find(this.domainId);
  }

  get phase(): Phase {
    return this.state;
  }

  /** In the current configuration. `null` while its domain does not exist. */
  get protectionDomain(): ProtectionDomain | null {
    return this.current;
  }

  get table(): Frame {
    return this.ownTable as Frame;
  }

  get slot(): u32 {
    return this.ownSlot;
  }

  /** The physical address of its user-level capabilities. */
  get capabilities(): u32 {
    return this.capabilityPage;
  }

  get stacks(): u32 {
    return this.stackBase;
  }

  get failures(): u32 {
    return this.failureCount;
  }

  announce(): void {
    byDomain[this.domainId] = this.index + 1;
  }

  embody(domain: Domain, capabilityPage: u32): void {
    this.ownSlot = slotOf(domain.manifest[DomainField.Entry]);
    this.ownTable = domain.space.tableOf(this.ownSlot);
    this.capabilityPage = capabilityPage;
    this.state = Phase.Starting;
    bySlot[this.ownSlot] = this.index + 1;
  }

  open(stacks: u32): void {
    this.stackBase = stacks;
    this.state = Phase.Open;
  }

  setPhase(phase: Phase): void {
    this.state = phase;
  }

  moveTo(protectionDomain: ProtectionDomain | null): void {
    this.current = protectionDomain;
  }

  countFailure(): u32 {
    return ++this.failureCount;
  }

  takeActivation(): Activation | null {
    const activation = this.freeActivations;
    if (activation !== null) this.freeActivations = activation.outer;
    return activation;
  }

  /** Whether there was none before, so that callers may be waiting. */
  putActivation(activation: Activation): boolean {
    const next = this.freeActivations;
    activation.outer = next;
    this.freeActivations = activation;
    return next === null;
  }
}

export function componentAt(address: u32): Component | null {
  const number: u32 = address < USER_END ? bySlot[slotOf(address)] : 0;
  return number === 0 ? null : components[number - 1];
}

export function componentOf(domain: Domain): Component | null {
  const number: u32 = byDomain[domain.id];
  return number === 0 ? null : components[number - 1];
}
