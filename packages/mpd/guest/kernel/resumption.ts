// What happens to a thread whose protection domain has gone stale, on its way back to user mode.

import {
  DomainField,
  finishThread,
  FOREVER,
  giveStartArguments,
  Reg,
  Resume,
  recordStep,
  Scope,
  sleepUntil,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { Step } from '../protocol';
import { type Activation, activationOf, runIn } from './activation';
import { Phase } from './component';
import { unwind } from './invocation';
import { catchUp } from './stale';
import { configurationLock, MPD } from './system';

/**
 * The components that have been reset, and whose entry no thread has taken yet.
 * @persistent
 */
let awaitingEntry: u32 = 0;

/** With `configurationLock` held. */
export function offerEntries(set: u32): void {
  awaitingEntry |= set;
}

/** Takes the thread out of its protection domain, which would otherwise never be free to reuse. */
export function park(thread: Thread, home: Activation): i32 {
  configurationLock.acquire();
  home.end();
  configurationLock.release();
  runIn(thread, home);
  return Resume.Elsewhere;
}

/** Whether the thread has been moved, blocked or ended. */
export function checkProtection(thread: Thread): boolean {
  const activation = activationOf(thread);
  if (activation === null) return false;
  if (!activation.isParked && !activation.protectionDomain.isDoomed) {
    if (activation.protectionDomain.isStale) catchUp(thread, activation);
    return false;
  }
  thread.stopWaiting();
  if (activation.outer === null) {
    startAgain(thread, activation);
  } else {
    recordStep(Scope.Domain, MPD, Step.Unwind, activation.component.index);
    unwind(thread, activation);
  }
  return true;
}

/** The first of a component's own threads to come home after the reset runs its entry again. The others end, or stay parked. */
function startAgain(thread: Thread, home: Activation): void {
  const component = home.component;
  configurationLock.acquire();
  const fresh = component.protectionDomain;
  const isReset = component.phase !== Phase.Failed;
  const takesEntry = isReset && fresh !== null && (awaitingEntry & component.set) !== 0;
  if (takesEntry) {
    awaitingEntry &= ~component.set;
    home.moveTo(fresh);
  }
  configurationLock.release();
  // The reset wakes every thread, and a wake-up that comes before the thread has blocked is remembered.
  if (takesEntry) enterAtStart(thread, home);
  else if (!isReset || home.isParked) sleepUntil(thread, FOREVER);
  else finishThread(thread);
}

function enterAtStart(thread: Thread, home: Activation): void {
  const manifest = thread.home.manifest;
  const registers = thread.frame.registers;
  thread.frame.clear();
  registers[Reg.Pc] = manifest[DomainField.Entry];
  registers[Reg.Sp] = manifest[DomainField.StackTop];
  giveStartArguments(thread);
  runIn(thread, home);
}
