// One node of the navigation partition: works out a fix in each frame, and passes it on in the buffer "fixes".

import { must, program } from '@faultline/platform/guest/lib';
import { CREATE_BUFFER, ReturnCode, SEND_BUFFER } from '../stub/index';
import { compute, fly, mission, Reading, READING_BYTES, show, showInvalid } from './parts/mission';
import { QUEUE_MESSAGES, search } from './parts/queues';

let fixes: i32 = 0;

function locate(frame: u32): void {
  const reading = onStack(new Reading());
  reading.frame = frame;
  reading.value = search(compute(frame, 1));
  if (SEND_BUFFER(fixes, addressOf(reading), READING_BYTES, 0) === ReturnCode.NoError)
    show(frame, 'fix', reading.value);
  else showInvalid(frame);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  fixes = must(CREATE_BUFFER('fixes', READING_BYTES, QUEUE_MESSAGES));
  mission.startPeriodic(() => {
    mission.eachFrame(locate);
    mission.finish();
  });
  return fly();
}

program.register(main);
