// Spends its time in the kernel, as a guest that starts processes does: page tables, events, locks and threads.
// What it reports went through those calls, and depends on no frame number or handle.

import {
  Access,
  allocatePage,
  attachTable,
  awaitEvents,
  awaitSemaphore,
  closeChannel,
  createMailbox,
  createMutex,
  createSemaphore,
  destroyObject,
  detachTable,
  freePage,
  getMessage,
  join,
  leafEntry,
  lockMutex,
  mapPage,
  mappingAddress,
  must,
  notify,
  onEvents,
  openChannel,
  PAGE_BYTES,
  PAGE_SHIFT,
  pinTable,
  postSemaphore,
  program,
  Pte,
  putMessage,
  report,
  sleep,
  SLOT_BYTES,
  spawn,
  thisDomain,
  unlockMutex,
  unmapPage,
  unpinTable,
  USER_END,
  yieldTurn,
} from '../lib/index';
import { orDefault } from './parts/arguments';
import { FIRST_DIGEST, mix, Random } from './parts/data';

const PAGES = 3;
const MESSAGES = 3;
const STACK_WORDS = 256;
const HELPER_PRIORITY = 0;
/** The last slot, which no program is given unless it asks. */
const SPARE_SLOT = USER_END - SLOT_BYTES;
const DEFAULT_ROUNDS = 4;

const enum Port {
  Sender,
  Receiver,
  UpcallSender,
  Upcall,
}

const frames = array<u32>(PAGES);
const helperStack = array<u32>(STACK_WORDS);
let mailbox: u32 = 0;
let helperDone: u32 = 0;
let upcalls: u32 = 0;

/** Writes pages through one mapping, and reads them through a page table of its own making. */
function exerciseMemory(random: Random, digest: u32): u32 {
  const window = mappingAddress(0);
  for (let index: u32 = 0; index < PAGES; index++) {
    frames[index] = must(allocatePage());
    must(mapPage(window, frames[index]));
    store32(window + index * 4, random.next());
    must(unmapPage(window));
  }
  const tableFrame = must(allocatePage());
  must(mapPage(window, tableFrame));
  for (let index: u32 = 0; index < PAGES; index++) {
    store32(window + index * 4, leafEntry(frames[index] << PAGE_SHIFT, Access.Read | Pte.User));
  }
  must(unmapPage(window));
  must(pinTable(tableFrame));
  must(attachTable(SPARE_SLOT, tableFrame));
  for (let index: u32 = 0; index < PAGES; index++) digest = mix(digest, load32(SPARE_SLOT + index * (PAGE_BYTES + 4)));
  must(detachTable(SPARE_SLOT));
  must(unpinTable(tableFrame));
  must(freePage(tableFrame));
  for (const frame of frames) must(freePage(frame));
  return digest;
}

function countUpcall(): void {
  atomicAdd(locationOf(upcalls), 1);
}

function connect(near: Port, far: Port): void {
  must(openChannel(near, thisDomain(), far));
  must(openChannel(far, thisDomain(), near));
}

function exerciseEvents(digest: u32): u32 {
  connect(Port.Sender, Port.Receiver);
  must(notify(Port.Sender));
  digest = mix(digest, must(awaitEvents(1 << Port.Receiver)));
  must(closeChannel(Port.Sender));
  const before = atomicAdd(locationOf(upcalls), 0);
  must(notify(Port.UpcallSender));
  while (atomicAdd(locationOf(upcalls), 0) === before) yieldTurn();
  return digest;
}

function produce(first: u32): void {
  for (let index: u32 = 0; index < MESSAGES; index++) must(putMessage(mailbox, first + index));
  must(postSemaphore(helperDone));
}

function exerciseThreads(random: Random, digest: u32): u32 {
  const mutex = must(createMutex());
  mailbox = must(createMailbox(MESSAGES - 1));
  helperDone = must(createSemaphore(0));
  must(lockMutex(mutex));
  const helper = must(spawn(produce, random.next() >> 2, addressOf(helperStack) + STACK_WORDS * 4, HELPER_PRIORITY));
  for (let index: u32 = 0; index < MESSAGES; index++) digest = mix(digest, must(getMessage(mailbox)));
  must(awaitSemaphore(helperDone));
  must(join(helper));
  must(unlockMutex(mutex));
  must(destroyObject(mutex));
  must(destroyObject(mailbox));
  must(destroyObject(helperDone));
  return digest;
}

function main(seed: u32, rounds: u32, pauseMicroseconds: u32): i32 {
  const random = onStack(new Random(seed));
  connect(Port.UpcallSender, Port.Upcall);
  must(onEvents(1 << Port.Upcall, countUpcall));
  for (let left = orDefault(rounds, DEFAULT_ROUNDS); left > 0; left--) {
    report('calls', exerciseThreads(random, exerciseEvents(exerciseMemory(random, FIRST_DIGEST))));
    if (left > 1 && pauseMicroseconds > 0) sleep(pauseMicroseconds);
  }
  return 0;
}

program.register(main);
