// Priority inheritance: a low thread that holds a mutex for a high one runs before a middle one.
import {
  awaitSemaphore,
  createMutex,
  createSemaphore,
  lockMutex,
  must,
  postSemaphore,
  program,
  unlockMutex,
} from '@faultline/platform/guest/lib';
import { LOW, MIDDLE, pass, reach, start } from './parts/test';

let mutex: u32 = 0;
let isHeld: u32 = 0;

function low(): void {
  must(lockMutex(mutex));
  reach(1);
  must(postSemaphore(isHeld));
  reach(3);
  must(unlockMutex(mutex));
  reach(6);
}

program.register(() => {
  mutex = must(createMutex());
  isHeld = must(createSemaphore(0));
  start(low, LOW);
  must(awaitSemaphore(isHeld));
  start(() => reach(5), MIDDLE);
  reach(2);
  must(lockMutex(mutex));
  reach(4);
  must(unlockMutex(mutex));
  return pass('inherited', 1);
});
