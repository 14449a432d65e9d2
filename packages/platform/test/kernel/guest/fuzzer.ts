// Random hypercalls from three threads, with arguments that are often valid. It scribbles on all that it can map.

import * as lib from '@faultline/platform/guest/lib';

const CALLS = 250;
const LAST_CALL = 76;
const FREE_SLOT = 0x3000_0000;
const STACK_BYTES = 1024;

/** @align 16 */
const stacks = array<u8>(STACK_BYTES * 4);
const results = array<u32>(8);
let state: u32 = 0;

function random(bound: u32): u32 {
  let x = state;
  x ^= x << 13;
  x ^= x >> 17;
  x ^= x << 5;
  state = x;
  return bound === 0 ? x : (x >> 4) % bound;
}

function someAddress(): u32 {
  return random(3) === 0 ? FREE_SLOT + random(2) * lib.SLOT_BYTES : lib.mappingAddress(random(3));
}

function someResult(): u32 {
  return results[random(results.length)] + (random(6) === 0 ? random(9) - 4 : 0);
}

function someValue(): u32 {
  const kind = random(8);
  if (kind < 3) return someResult();
  if (kind < 6) return random(kind === 3 ? 40 : 4);
  return kind === 6 ? someAddress() : random(0);
}

/** These end the caller or run wild code, which is worth trying only now and then. */
function endsTheFun(call: u32): boolean {
  if (call === lib.Hypercall.Exit || call === lib.Hypercall.ThreadExit) return true;
  return (
    call === lib.Hypercall.ThreadCreate || call === lib.Hypercall.EventHandler || call === lib.Hypercall.InvokeServe
  );
}

/** Which argument is the deadline, or -1. A random one would mostly park the thread for good. */
function deadlinePlace(call: u32): i32 {
  switch (call) {
    case lib.Hypercall.Sleep:
      return 0;
    case lib.Hypercall.ThreadJoin:
    case lib.Hypercall.DomainWait:
    case lib.Hypercall.EventWait:
    case lib.Hypercall.SemaphoreWait:
    case lib.Hypercall.MutexLock:
    case lib.Hypercall.MailboxGet:
      return 1;
    case lib.Hypercall.StoreRead:
    case lib.Hypercall.MailboxPut:
      return 2;
    default:
      return -1;
  }
}

function callOnce(): void {
  const call = random(3) === 0 ? lib.Hypercall.PageAllocate + random(10) : random(LAST_CALL);
  if (endsTheFun(call) && random(30) !== 0) return;
  const isMapping = call === lib.Hypercall.PageMap || call === lib.Hypercall.TableAttach;
  const args = onStack(array<u32>(4));
  for (let index = 0; index < 4; index++) args[index] = someValue();
  if (isMapping) {
    args[0] = someAddress();
    args[1] = someResult();
    args[2] = lib.READ_WRITE;
  }
  const deadline = deadlinePlace(call);
  if (deadline >= 0 && random(40) !== 0) {
    args[deadline] = u32(lib.after(random(30)));
    args[deadline + 1] = 0;
  }
  const a0 = args[0];
  const result = environmentCall(call, 0, a0, args[1], args[2], args[3], random(0), random(0));
  if (result > lib.PAGE_BYTES / 16) results[random(results.length)] = result;
  if (call === lib.Hypercall.PageMap && result === lib.Status.Ok) {
    store32(a0 + random(4) * 4, lib.leafEntry(someResult() << lib.PAGE_SHIFT, lib.Pte.User | lib.READ_WRITE));
    if (random(2) === 0) lib.unmapPage(a0);
  }
}

function fuzz(_argument: u32): void {
  for (let turn = 0; turn < CALLS; turn++) callOnce();
}

function nested(a0: u32, _a1: u32, _a2: u32, _a3: u32, _caller: u32): u32 {
  for (let turn = 0; turn < 5; turn++) callOnce();
  return a0;
}

function main(): i32 {
  state = u32(lib.now()) * 2654435761 + lib.thisDomain() + 1;
  lib.serve(nested, addressOf(stacks) + 2 * STACK_BYTES, STACK_BYTES, 2);
  for (let index: u32 = 1; index <= 2; index++) lib.spawn(fuzz, 0, addressOf(stacks) + index * STACK_BYTES, 4);
  fuzz(0);
  return 0;
}

lib.program.register(main);
