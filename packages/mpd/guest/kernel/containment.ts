// A trap is contained to the protection domain in which it happened: whatever the component could write is suspect.

import {
  Cause,
  interruptThread,
  loseDomain,
  PLATFORM,
  raiseFailure,
  Reg,
  Scope,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { lowest, withoutLowest } from '../sets';
import { activationOf } from './activation';
import { type Component, componentAt, Phase } from './component';
import { close } from './lifecycle';
import { protectionDomains } from './protection-domain';
import { mendLaggingMapping } from './stale';
import { components, configurationLock } from './system';

export function handleException(thread: Thread, cause: u32, address: u32): boolean {
  const activation = activationOf(thread);
  if (activation === null) return false;
  // A thread that is yet to be unwound has no failure of its own to report.
  if (activation.protectionDomain.isDoomed || mendLaggingMapping(thread, activation, cause, address)) return true;

  const running = componentAt(thread.frame.registers[Reg.Pc]);
  const isMember = running !== null && (activation.protectionDomain.members & running.set) !== 0;
  const culprit = isMember ? running : activation.component;
  const domain = culprit.domain;
  if (domain !== null) raiseFailure(Scope.Domain, Cause.DomainTrap, PLATFORM, domain.id, domain);
  if (culprit.domain === null) abandon(thread, culprit);
  return true;
}

/** No rung has saved the component. Its callers are told, and this thread leaves what it had entered. */
function abandon(thread: Thread, culprit: Component): void {
  configurationLock.acquire();
  close(culprit);
  const activation = activationOf(thread);
  const suspects = activation === null ? 0 : contain(activation.protectionDomain.members);
  for (let rest = suspects; rest !== 0; rest = withoutLowest(rest)) giveUp(components[lowest(rest)]);
  configurationLock.release();
}

/** With `configurationLock` held. */
export function giveUp(component: Component): void {
  const domain = component.domain;
  if (domain !== null) loseDomain(domain, Cause.DomainTrap);
  close(component);
}

/**
 * With `configurationLock` held. Dooms every protection domain, current or stale, that overlaps the set. A thread may
 * be half way through any member of those, so the set grows by them. Gives the set.
 */
export function contain(set: u32): u32 {
  for (let before: u32 = 0; before !== set;) {
    before = set;
    for (let link = protectionDomains.head; link !== null; link = link.next) {
      const each = link.item;
      if (each.isDoomed || (each.members & set) === 0) continue;
      each.doom();
      set |= each.members;
    }
  }
  for (let rest = set; rest !== 0; rest = withoutLowest(rest)) {
    const component = components[lowest(rest)];
    if (component.phase !== Phase.Gone) component.setPhase(Phase.Failed);
  }
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread !== null && activationOf(thread) !== null) interruptThread(thread);
  }
  return set;
}
