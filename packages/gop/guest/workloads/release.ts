// Threads that wait for ever are released when their semaphore, mutex or mailbox is destroyed.
import {
  awaitSemaphore,
  createMailbox,
  createMutex,
  createSemaphore,
  destroyObject,
  getMessage,
  lockMutex,
  must,
  program,
  Status,
} from '@faultline/platform/guest/lib';
import { delay, expect, MIDDLE, pass, reach, start } from './parts/test';

const awaited = array<u32>(3);

function waitInVain(index: u32): void {
  const object = awaited[index];
  const result = index === 0 ? awaitSemaphore(object) : index === 1 ? lockMutex(object) : getMessage(object);
  expect(result < 0 && result !== Status.TimedOut);
  reach(index + 1);
}

program.register(() => {
  awaited[0] = must(createSemaphore(0));
  awaited[1] = must(createMutex());
  awaited[2] = must(createMailbox(1));
  must(lockMutex(awaited[1]));
  repeat(awaited.length, () => start(waitInVain, MIDDLE));
  for (const object of awaited) {
    delay(2);
    must(destroyObject(object));
  }
  return pass('released', awaited.length);
});
