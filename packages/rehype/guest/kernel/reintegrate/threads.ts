// Threads, and with them the run queues, wait queues and timers. A hypercall that blocks is one that will be restarted,
// so every thread is simply woken: one that has nothing to do blocks again, and arms its timer as it does.

import {
  type Domain,
  DomainField,
  domains,
  giveStartArguments,
  type Hart,
  harts,
  indexOfHandle,
  instance,
  type Invocation,
  KERNEL_HARTS,
  Link,
  MAX_INVOKE_DEPTH,
  onRecoveryProgress,
  Reg,
  thisHart,
  Thread,
  ThreadReaper,
  threads,
  ThreadState,
  ThreadTimer,
  wake,
} from '@faultline/platform/guest/kernel';
import { CHECKS } from '../options';
import { Fate, hartRecords } from '../state';
import { couldBeBlock, keep } from './census';
import { finishOrUndoCall } from './committed-calls';
import { isListed } from './domains';
import { doom, isReportedCorrupt } from './losses';
import { adoptSpace, isSoundSpace } from './spaces';

export function adoptThreads(): void {
  if (CHECKS) threads.findEnd();
  let hasDropped = false;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null) continue;
    onRecoveryProgress();
    const isThread = !CHECKS || couldBeBlock(addressOf(thread), sizeOf<Thread>());
    if (isThread) finishOrUndoCall(thread);
    if (!isThread || (CHECKS && !isSound(thread, index))) {
      threads.forget(index);
      hasDropped = true;
    } else if (thread.state === ThreadState.Finished) {
      threads.forget(index);
    } else {
      adopt(thread);
    }
  }
  if (hasDropped) doomIncompleteDomains();
  for (const record of hartRecords) {
    const thread = record.fate === Fate.Lost && record.thread !== 0 ? threads.find(record.thread) : null;
    if (thread !== null) doom(thread.domain);
  }
}

/** Where the thread is in its home domain, what it runs in follows from that, and is put right. */
function isSound(thread: Thread, index: u32): boolean {
  if (isReportedCorrupt(addressOf(thread), sizeOf<Thread>())) return false;
  if (indexOfHandle(thread.handle) !== index || !isListed(thread.home)) return false;
  if (thread.invocation === null || (thread.domain === thread.home && !isSoundChain(thread.invocation))) {
    const keepsSpace = thread.domain === thread.home && isSoundSpace(thread.space);
    thread.moveTo(thread.home, keepsSpace ? thread.space : thread.home.space, null);
  }
  return isListed(thread.domain) && isSoundSpace(thread.space) && isSoundChain(thread.invocation);
}

function isSoundChain(call: Invocation | null): boolean {
  for (let depth: u32 = 0; call !== null; call = call.outer, depth++) {
    if (depth === MAX_INVOKE_DEPTH || !couldBeBlock(addressOf(call), sizeOf<Invocation>()) || !isListed(call.caller))
      return false;
  }
  return true;
}

function adopt(thread: Thread): void {
  keep(addressOf(thread), sizeOf<Thread>());
  for (let call = thread.invocation; call !== null; call = call.outer) keep(addressOf(call), sizeOf<Invocation>());
  adoptSpace(thread.space);
  place(addressOf(thread.timer), new ThreadTimer(thread));
  place(addressOf(thread.reaper), new ThreadReaper(thread));
  place(addressOf(thread.runLink), new Link<Thread>(thread));
  place(addressOf(thread.waitLink), new Link<Thread>(thread));
  thread.heldMutexes.forget();
  thread.setWaitingOn(null);
  thread.takeBlock();
  thread.setPriority(thread.basePriority);
  thread.setState(ThreadState.Blocked, isHart(thread.hart) ? thread.hart : thisHart());
  if (isAboutToStart(thread)) giveStartArguments(thread);
}

export function isHart(hart: Hart): boolean {
  const offset = addressOf(hart) - addressOf(harts);
  return offset % sizeOf<Hart>() === 0 && offset / sizeOf<Hart>() < KERNEL_HARTS;
}

/** A domain's first thread is in the table before it has its arguments. */
function isAboutToStart(thread: Thread): boolean {
  const manifest = thread.home.manifest;
  const registers = thread.frame.registers;
  return registers[Reg.Pc] === manifest[DomainField.Entry] && registers[Reg.Sp] === manifest[DomainField.StackTop];
}

/** A damaged thread cannot be trusted to say whose it was, but its domain knows how many it had. */
function doomIncompleteDomains(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    if (domain !== null && countThreadsOf(domain) < domain.ownThreads) doom(domain);
  }
}

export function countThreadsOf(domain: Domain): u32 {
  let count: u32 = 0;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    count += u32(thread !== null && thread.home === domain);
  }
  return count;
}

/** Whether a reference that the failed kernel left leads to a thread that was adopted. */
export function isAdopted(thread: Thread): boolean {
  return couldBeBlock(addressOf(thread), sizeOf<Thread>()) && threads.at(indexOfHandle(thread.handle)) === thread;
}

export function wakeThreads(): void {
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    onRecoveryProgress();
    if (thread !== null) wake(thread);
  }
}
