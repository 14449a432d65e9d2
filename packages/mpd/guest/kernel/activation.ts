// A thread's invocation stack. Only kernel invocations are on it: the kernel never learns of a direct call.

import { indexOfHandle, MAX_THREADS, thisHart, type Thread, TrapFrame } from '@faultline/platform/guest/kernel';
import type { Transfer } from '../protocol';
import type { Component } from './component';
import type { ProtectionDomain } from './protection-domain';

/** A thread's stay in a protection domain, to which it holds a reference. Only the thread's own hart uses it. */
export class Activation {
  /**
   * The caller's; `null` at the thread's home.
   * @raw
   */
  outer: Activation | null = null;
  /** @raw */
  readonly callerFrame = new TrapFrame();
  private place: ProtectionDomain | null = null;
  private direction: u32 = 0;
  /** What the protection domain had when the thread last took a fault that only needed a fence. */
  private fencedMembers: u32 = 0;

  constructor(
    /** The component through which the thread entered. */
    readonly component: Component,
    /** Which of the component's stacks is this activation's. */
    readonly stack: u32,
  ) {}

  get protectionDomain(): ProtectionDomain {
    return this.place as ProtectionDomain;
  }

  /** A thread that will never run again unless its component restarts is in no protection domain. */
  get isParked(): boolean {
    return this.place === null;
  }

  get transfer(): Transfer {
    return this.direction as Transfer;
  }

  /** With `configurationLock` held. */
  begin(protectionDomain: ProtectionDomain, transfer: Transfer): void {
    protectionDomain.enter();
    this.place = protectionDomain;
    this.direction = transfer;
    this.fencedMembers = 0;
  }

  /** With `configurationLock` held. */
  moveTo(protectionDomain: ProtectionDomain): void {
    this.end();
    this.begin(protectionDomain, this.transfer);
  }

  /** With `configurationLock` held. This hart may have the space loaded until it leaves the kernel. */
  end(): void {
    const before = this.place;
    this.place = null;
    if (before !== null) before.leave();
  }

  /** Whether the protection domain has grown since this was last asked. */
  needsFence(): boolean {
    const members = this.protectionDomain.members;
    const hasGrown = members !== this.fencedMembers;
    this.fencedMembers = members;
    return hasGrown;
  }
}

/** @persistent */
const innermost = array<Activation | null>(MAX_THREADS);

/** `null` for a thread whose home is no component. */
export function activationOf(thread: Thread): Activation | null {
  return innermost[indexOfHandle(thread.handle)];
}

/** The caller loads the space if the thread is running. */
export function setActivation(thread: Thread, activation: Activation | null): void {
  innermost[indexOfHandle(thread.handle)] = activation;
  const isOutside = activation === null || activation.isParked;
  thread.moveTo(thread.home, isOutside ? thread.home.space : activation.protectionDomain.space, null);
}

/** For this hart's current thread. */
export function runIn(thread: Thread, activation: Activation): void {
  setActivation(thread, activation);
  thisHart().load(thread.space);
}
