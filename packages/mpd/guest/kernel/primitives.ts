// `merge` and `split` (sections 5.2.3 and 5.2.5). Both need `configurationLock` held.

import { Status } from '@faultline/platform/guest/kernel';
import { ComponentRecord } from '../protocol';
import { lowest, withoutLowest } from '../sets';
import { relink } from './capabilities';
import { type Component, Phase } from './component';
import { ProtectionDomain } from './protection-domain';
import { componentRecord, components } from './system';

/** After this many failures a component stays on its own. */
export const QUARANTINE_FAILURES = 2;

export function isMergeable(component: Component): boolean {
  return component.phase === Phase.Open && component.failures < QUARANTINE_FAILURES;
}

/** Whether these components may all share a protection domain. */
export function mayShare(set: u32): boolean {
  for (let rest = set; rest !== 0; rest = withoutLowest(rest)) {
    const index = lowest(rest);
    if (!isMergeable(components[index]) || (componentRecord(index)[ComponentRecord.Apart] & set) !== 0) return false;
  }
  return true;
}

/** Extends the first one's root table, and so allocates nothing. The other goes when its last thread has left. */
export function merge(first: Component, second: Component): Status {
  const kept = first.protectionDomain;
  const absorbed = second.protectionDomain;
  if (kept === null || absorbed === null) return Status.NotFound;
  if (kept === absorbed) return Status.Ok;
  if (!mayShare(kept.members | absorbed.members)) return Status.Denied;
  kept.include(absorbed.members);
  kept.install();
  absorbed.retire();
  relink(kept.members);
  return Status.Ok;
}

/** Puts the component into a protection domain of its own. */
export function split(component: Component): Status {
  const before = component.protectionDomain;
  if (before === null) return Status.NotFound;
  if (before.isDoomed) return Status.Busy;
  const members = before.members;
  if (members === component.set) return Status.Ok;
  const alone = ProtectionDomain.create(component.set);
  if (alone === null) return Status.NoMemory;
  if (!removeFrom(before, component)) {
    alone.retire();
    return Status.NoMemory;
  }
  alone.install();
  relink(members);
  return Status.Ok;
}

/** Leaves the other members in a protection domain without the component: the same one, if no thread is in it. */
export function removeFrom(before: ProtectionDomain, component: Component): boolean {
  if (option<boolean>('mpd.reuse') && before.isUnreferenced) {
    before.exclude(component);
    return true;
  }
  const rest = ProtectionDomain.create(before.members & ~component.set);
  if (rest === null) return false;
  rest.install();
  before.retire();
  return true;
}
