// A walk over the kernel's objects, in short steps. It visits only those that RCU keeps alive.
import {
  type AddressSpace,
  type Domain,
  domains,
  type Frame,
  frames,
  instance,
  type Mailbox,
  type Mutex,
  type Semaphore,
  SyncKind,
  type SyncObject,
  syncObjects,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';

/** What to do to each guard. */
export type Scrub = 0;
export type Reset = 1;

const FRAMES_A_STEP = 16;

function visit<Action, T extends object>(object: T | null): void {
  if (object !== null) callMembers(object, constantOf<Action>() === constantOf<Scrub>() ? 'scrub' : 'reset');
}

/** A space is freed no sooner than a grace period after its domain's end. */
function visitDomain<Action>(domain: Domain | null): void {
  visit<Action, Domain>(domain);
  if (domain !== null && !domain.hasEnded) visit<Action, AddressSpace>(domain.space);
}

function visitSyncObject<Action>(object: SyncObject | null): void {
  if (object?.kind === SyncKind.Semaphore) visit<Action, Semaphore>(object as Semaphore);
  else if (object?.kind === SyncKind.Mutex) visit<Action, Mutex>(object as Mutex);
  else if (object?.kind === SyncKind.Mailbox) visit<Action, Mailbox>(object as Mailbox);
}

/** `first` counts the frames that have ever been handed out, the kernel's first. */
function visitFrames<Action>(first: u32): boolean {
  const inKernel = frames.kernelPool.touchedEnd - frames.kernelPool.first;
  for (let index = first; index < first + FRAMES_A_STEP; index++) {
    const frame = frames.find(
      index < inKernel ? frames.kernelPool.first + index : frames.domainPool.first + index - inKernel,
    );
    if (frame === null) return false;
    visit<Action, Frame>(frame);
  }
  return true;
}

/** Whether the walk goes on after this step. */
export function takeStep<Action>(step: u32): boolean {
  if (step === 0) callStaticMembers(constantOf<Action>() === constantOf<Scrub>() ? 'scrub' : 'reset');
  else if ((step -= 1) < threads.end) visit<Action, Thread>(threads.at(step));
  else if ((step -= threads.end) < instance.domainCount) visitDomain<Action>(domains.at(step));
  else if ((step -= instance.domainCount) < syncObjects.end) visitSyncObject<Action>(syncObjects.at(step));
  else return visitFrames<Action>((step - syncObjects.end) * FRAMES_A_STEP);
  return true;
}
