// Two threads take turns through counting semaphores, and do nothing but call the kernel.
import {
  AT_ONCE,
  awaitSemaphore,
  createSemaphore,
  must,
  postSemaphore,
  program,
  Status,
} from '@faultline/platform/guest/lib';
import { expect, MIDDLE, pass, reach, start } from './parts/test';

const TURNS = 6;

let ping: u32 = 0;
let pong: u32 = 0;

function answer(): void {
  for (let turn: u32 = 0; turn < TURNS; turn++) {
    must(awaitSemaphore(ping));
    reach(2 * turn + 2);
    must(postSemaphore(pong));
  }
}

program.register(() => {
  ping = must(createSemaphore(0));
  pong = must(createSemaphore(2));
  repeat(2, () => must(awaitSemaphore(pong, AT_ONCE)));
  expect(awaitSemaphore(pong, AT_ONCE) === Status.TimedOut);
  start(answer, MIDDLE);
  for (let turn: u32 = 0; turn < TURNS; turn++) {
    reach(2 * turn + 1);
    must(postSemaphore(ping));
    must(awaitSemaphore(pong));
  }
  return pass('turns', TURNS);
});
