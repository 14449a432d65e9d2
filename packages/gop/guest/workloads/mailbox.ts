// Two threads and a mailbox that is in turn empty, full, and waited on until a time-out.
import { AT_ONCE, createMailbox, getMessage, must, program, putMessage, Status } from '@faultline/platform/guest/lib';
import { delay, expect, inTicks, MIDDLE, pass, start } from './parts/test';

const CAPACITY = 8;
const MESSAGES = 24;
const PATIENCE_TICKS = 10;

let box: u32 = 0;

function produce(): void {
  for (let index: u32 = 0; index < MESSAGES; index++) {
    if (index % CAPACITY === 0) delay(2);
    must(putMessage(box, index * index + 1));
  }
}

program.register(() => {
  box = must(createMailbox(CAPACITY));
  expect(getMessage(box, AT_ONCE) === Status.TimedOut);
  expect(getMessage(box, inTicks(PATIENCE_TICKS)) === Status.TimedOut);
  for (let index: u32 = 0; index < CAPACITY; index++) must(putMessage(box, index));
  expect(putMessage(box, 0, inTicks(PATIENCE_TICKS)) === Status.TimedOut);
  for (let index: u32 = 0; index < CAPACITY; index++) expect(must(getMessage(box)) === index);

  start(produce, MIDDLE);
  let digest: u32 = 0;
  for (let index: u32 = 0; index < MESSAGES; index++) {
    digest = digest * 31 + must(getMessage(box));
    if (index % 4 === 0) delay(3);
  }
  return pass('messages', digest);
});
