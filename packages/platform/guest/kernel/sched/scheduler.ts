// Fixed priorities, with round robin among equals.

import { Attention, type Hart } from '../hart';
import { onThreadWoken, placeThread, startTurn } from '../hooks';
import { lockQueues, type RunQueue, unlockQueues } from './run-queue';
import { type Thread, ThreadState } from './thread';

/** On the hart itself. */
export function schedule(hart: Hart): void {
  const queue = hart.runQueue;
  queue.lock.acquire();
  queue.deschedule();
  const next = queue.runNext();
  queue.lock.release();
  hart.load(next === null ? null : next.space);
  if (next === null) hart.request(Attention.Balance);
  startTurn(hart, next);
}

/** Makes a thread ready. If it is about to block, it does not. */
export function wake(thread: Thread): void {
  for (let isDone = false; !isDone;) {
    const last = thread.hart.runQueue;
    const target = thread.state === ThreadState.Blocked ? placeThread(thread).runQueue : last;
    lockQueues(last, target);
    isDone = thread.hart === last.hart && tryWake(thread, target);
    unlockQueues(last, target);
  }
}

function tryWake(thread: Thread, target: RunQueue): boolean {
  if (thread.state === ThreadState.Running) thread.noteWake();
  if (thread.state !== ThreadState.Blocked) return true;
  if (!target.hart.isOnline) return false;
  onThreadWoken(thread, target);
  target.push(thread);
  return true;
}

/** Makes a thread pass through `dispatch` soon, whether it is blocked or running. */
export function interruptThread(thread: Thread): void {
  wake(thread);
  if (thread.state === ThreadState.Running) thread.hart.request(Attention.Schedule);
}

export function changePriority(thread: Thread, priority: u32): void {
  for (let isDone = false; !isDone;) {
    const queue = thread.hart.runQueue;
    queue.lock.acquire();
    isDone = thread.hart === queue.hart;
    if (isDone) reorder(queue, thread, priority);
    queue.lock.release();
  }
}

function reorder(queue: RunQueue, thread: Thread, priority: u32): void {
  const isQueued = thread.state === ThreadState.Ready;
  if (isQueued) queue.remove(thread);
  thread.setPriority(priority);
  if (isQueued) queue.push(thread);
  else if (thread.state === ThreadState.Running) queue.hart.request(Attention.Schedule);
}
