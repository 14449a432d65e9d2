// On one hart: `low` holds what `link` waits for, `link` holds what `high` waits for, and `medium` only computes.
// With a0 = 1 semaphores stand in for the mutexes, and lend no priority.

import * as lib from '@faultline/platform/guest/lib';

const STACK_BYTES = 1024;
/** @align 16 */
const stacks = array<u8>(STACK_BYTES * 4);
const locks = array<u32>(2);
let usesSemaphores = false;

function take(index: u32): void {
  if (usesSemaphores) lib.awaitSemaphore(locks[index]);
  else lib.lockMutex(locks[index]);
}

function give(index: u32): void {
  if (usesSemaphores) lib.postSemaphore(locks[index]);
  else lib.unlockMutex(locks[index]);
}

function compute(microseconds: u32): void {
  for (const end = lib.after(microseconds); lib.now() < end;);
}

function low(_argument: u32): void {
  take(0);
  compute(1000);
  give(0);
  lib.print('low');
}

function link(_argument: u32): void {
  take(1);
  take(0);
  give(0);
  give(1);
}

function medium(_argument: u32): void {
  compute(3000);
  lib.print('medium');
}

function high(_argument: u32): void {
  take(1);
  lib.print('high');
}

function start(body: (argument: u32) => void, priority: u32): void {
  lib.spawn(body, 0, addressOf(stacks) + priority * STACK_BYTES, priority);
  lib.sleep(100);
}

function main(mode: u32): i32 {
  usesSemaphores = mode === 1;
  for (let index = 0; index < 2; index++) locks[index] = usesSemaphores ? lib.createSemaphore(1) : lib.createMutex();
  start(low, 1);
  start(link, 2);
  start(medium, 3);
  start(high, 4);
  return lib.exitThread();
}

lib.program.register(main);
