// The other node of the navigation partition: turns each of the "fixes" into a message on the queuing port "route".

import { must, program } from '@faultline/platform/guest/lib';
import {
  CREATE_BUFFER,
  CREATE_QUEUING_PORT,
  PortDirection,
  RECEIVE_BUFFER,
  ReturnCode,
  SEND_QUEUING_MESSAGE,
} from '../stub/index';
import { fly, mission, type Reading, READING_BYTES, show, showInvalid } from './parts/mission';
import { eachMessage, QUEUE_MESSAGES, search, startReceiver } from './parts/queues';

let fixes: i32 = 0;
let route: i32 = 0;

function guide(reading: Reading): void {
  reading.value = search(reading.value);
  const result = SEND_QUEUING_MESSAGE(route, addressOf(reading), READING_BYTES, 0);
  if (result === ReturnCode.NoError) show(reading.frame, 'route', reading.value);
  else showInvalid(reading.frame);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  fixes = must(CREATE_BUFFER('fixes', READING_BYTES, QUEUE_MESSAGES));
  route = must(CREATE_QUEUING_PORT('route', READING_BYTES, QUEUE_MESSAGES, PortDirection.Source));
  startReceiver(() => {
    eachMessage((timeout, message) => RECEIVE_BUFFER(fixes, timeout, message), guide);
    mission.finish();
  });
  return fly();
}

program.register(main);
