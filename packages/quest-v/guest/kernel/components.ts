import {
  Attention,
  type Domain,
  DomainField,
  DomainFlag,
  findExtension,
  harts,
  instance,
  NEVER,
  type Thread,
  threads,
  wake,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../abi/identity';
import { DomainWord, type Role } from '../abi/index';

/** The sandbox's domains, rounded up so that similar scenarios share a kernel. */
const DOMAIN_SLOTS = option<u32>('quest-v.domainSlots');

/** The domain's `DomainWord`s, if the scenario says anything about it. */
export function declarationOf(id: u32): Pointer<u32> | null {
  return findExtension(instance.domainManifest(id)[DomainField.Extensions], QUEST_V);
}

export function declared(id: u32, word: DomainWord): u32 {
  const words = declarationOf(id);
  return words === null ? 0 : words[word];
}

/** Any of them, if several are given. */
export function hasRole(id: u32, roles: Role): boolean {
  return (declared(id, DomainWord.Roles) & roles) !== 0;
}

/** The id of the first domain with this role, or -1. */
export function findRole(role: Role): i32 {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (hasRole(id, role)) return id;
  }
  return -1;
}

/** Whether the domain belongs in this sandbox just now. The monitor keeps the flag, and changes it at a takeover. */
export function isResident(id: u32): boolean {
  return (instance.domainManifest(id)[DomainField.Flags] & DomainFlag.Start) !== 0;
}

/** The domain's thread at this index of the thread table, if it is one of its own. */
export function threadOf(domain: Domain, index: u32): Thread | null {
  const thread = threads.at(index);
  return thread !== null && thread.home === domain ? thread : null;
}

export function wakeThreads(domain: Domain): void {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threadOf(domain, index);
    if (thread !== null) wake(thread);
  }
}

export const enum Repair {
  None,
  /** It has been ended, and is to be restored afresh. */
  Restore,
  RollBack,
}

/** What the sandbox remembers of a domain, from one incarnation to the next. Each field has one writer at a time. */
export class Component {
  /** @raw */
  heartbeatDue: u64 = NEVER;
  /**
   * The handle of its only thread at the last checkpoint, or 0.
   * @raw
   */
  checkpointedThread: u32 = 0;
  /** @raw */
  repair: u8 = Repair.None;
  /** @raw */
  failures: u8 = 0;
  private held = false;

  /** Its threads stay in their run queues but are not chosen, while its memory is being copied. */
  get isHeld(): boolean {
    return this.held;
  }

  hold(isHeld: boolean): void {
    this.held = isHeld;
    rescheduleAll();
  }
}

/** @persistent */
export const components = objects(DOMAIN_SLOTS, () => new Component());

export function rescheduleAll(): void {
  for (const hart of harts) {
    if (hart.isOnline) hart.request(Attention.Schedule);
  }
}
