// Four threads pass work round a ring, each hand-over by another mechanism, and compute in between.
import {
  awaitSemaphore,
  createMailbox,
  createMutex,
  createSemaphore,
  getMessage,
  lockMutex,
  must,
  postSemaphore,
  program,
  putMessage,
  unlockMutex,
} from '@faultline/platform/guest/lib';
import { joinAll, MIDDLE, pass, start } from './parts/test';

const WORKERS = 4;
const LAPS = 30;
const STEPS = 4000;

/** Even workers wait on a semaphore, and odd ones on a mailbox. */
const inboxes = array<u32>(WORKERS);
let mutex: u32 = 0;
let shared: u32 = 1;

function handTo(worker: u32): void {
  must(worker % 2 === 0 ? postSemaphore(inboxes[worker]) : putMessage(inboxes[worker], worker));
}

function work(worker: u32): void {
  let value = worker + 1;
  for (let lap = 0; lap < LAPS; lap++) {
    must(worker % 2 === 0 ? awaitSemaphore(inboxes[worker]) : getMessage(inboxes[worker]));
    for (let step = 0; step < STEPS; step++) value = (value ^ (value >> 7)) * 0x9e37_79b1 + 1;
    must(lockMutex(mutex));
    shared = shared * 33 + value;
    handTo((worker + 1) % WORKERS);
    must(unlockMutex(mutex));
  }
}

program.register(() => {
  mutex = must(createMutex());
  for (let worker = 0; worker < WORKERS; worker++)
    inboxes[worker] = must(worker % 2 === 0 ? createSemaphore(0) : createMailbox(1));
  repeat(WORKERS, () => start(work, MIDDLE));
  handTo(0);
  joinAll();
  return pass('shared', shared);
});
