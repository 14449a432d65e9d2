import * as lib from '@faultline/platform/guest/lib';

const STACK_BYTES = 1024;
const WORKERS = 4;
const TURNS = 40;
const PRIORITY = 8;

/** @align 16 */
const stacks = array<u8>(STACK_BYTES * WORKERS);
const handles = array<u32>(WORKERS);
let object: u32 = 0;
let total: u32 = 0;

function start(index: u32, body: (argument: u32) => void, priority: u32 = PRIORITY): void {
  handles[index] = lib.spawn(body, index, addressOf(stacks) + (index + 1) * STACK_BYTES, priority);
}

function count(index: u32): void {
  for (let turn = 0; turn < TURNS; turn++) {
    lib.lockMutex(object);
    const seen = total;
    lib.yieldTurn();
    total = seen + index + 1;
    lib.unlockMutex(object);
  }
}

function produce(index: u32): void {
  for (let turn: u32 = 1; turn <= TURNS; turn++) lib.putMessage(object, turn * (index + 1));
}

function post(_index: u32): void {
  for (let turn = 0; turn < TURNS; turn++) lib.postSemaphore(object);
}

function dieHolding(_index: u32): void {
  lib.lockMutex(object);
}

function awaitDestruction(_index: u32): void {
  lib.reportDecimal('destroyed', lib.awaitSemaphore(object));
}

function main(): i32 {
  object = lib.createMutex();
  for (let index: u32 = 0; index < WORKERS; index++) start(index, count);
  for (const handle of handles) lib.join(handle);
  lib.reportDecimal('guarded', total);

  start(0, dieHolding);
  lib.join(handles[0]);
  lib.reportDecimal('abandoned', lib.lockMutex(object));
  lib.reportDecimal('unlocked', lib.unlockMutex(object));
  lib.reportDecimal('unlocked again', lib.unlockMutex(object));

  object = lib.createMailbox(2);
  for (let index: u32 = 0; index < WORKERS; index++) start(index, produce);
  let sum = 0;
  for (let turn = 0; turn < WORKERS * TURNS; turn++) sum += lib.getMessage(object);
  lib.reportDecimal('mailed', sum);
  for (const handle of handles) lib.join(handle);

  object = lib.createSemaphore(0);
  for (let index: u32 = 0; index < WORKERS; index++) start(index, post);
  for (let turn = 0; turn < WORKERS * TURNS; turn++) lib.awaitSemaphore(object);
  const deadline = lib.after(300);
  lib.reportDecimal('one more', lib.awaitSemaphore(object, deadline));
  lib.reportDecimal('waited', i32(lib.now() >= deadline));
  for (const handle of handles) lib.join(handle);

  start(0, awaitDestruction);
  lib.sleep(200);
  lib.destroyObject(object);
  lib.join(handles[0]);
  return 0;
}

lib.program.register(main);
