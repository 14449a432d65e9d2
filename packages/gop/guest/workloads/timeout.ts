// Waits on a semaphore that end by a time-out, by a post, and at once.
import {
  AT_ONCE,
  awaitSemaphore,
  createSemaphore,
  must,
  postSemaphore,
  program,
  Status,
} from '@faultline/platform/guest/lib';
import { delay, expect, inTicks, MIDDLE, pass, reach, start } from './parts/test';

let semaphore: u32 = 0;

function postLate(): void {
  reach(2);
  delay(15);
  reach(4);
  must(postSemaphore(semaphore));
}

program.register(() => {
  semaphore = must(createSemaphore(0));
  start(postLate, MIDDLE);
  reach(1);
  expect(awaitSemaphore(semaphore, inTicks(10)) === Status.TimedOut);
  reach(3);
  must(awaitSemaphore(semaphore, inTicks(20)));
  reach(5);
  return pass('left', u32(awaitSemaphore(semaphore, AT_ONCE) !== Status.TimedOut));
});
