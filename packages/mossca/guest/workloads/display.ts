// Draws each message of "route", and passes it on to "notices" if there is such a port and it has room.

import { must, program } from '@faultline/platform/guest/lib';
import { CREATE_QUEUING_PORT, PortDirection, RECEIVE_QUEUING_MESSAGE, SEND_QUEUING_MESSAGE } from '../stub/index';
import { fly, mission, type Reading, READING_BYTES, show } from './parts/mission';
import { eachMessage, QUEUE_MESSAGES, search, startReceiver } from './parts/queues';

let route: i32 = 0;
let notices: i32 = 0;

function draw(reading: Reading): void {
  show(reading.frame, 'picture', search(reading.value));
  if (notices >= 0) SEND_QUEUING_MESSAGE(notices, addressOf(reading), READING_BYTES, 0);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  route = must(CREATE_QUEUING_PORT('route', READING_BYTES, QUEUE_MESSAGES, PortDirection.Destination));
  notices = CREATE_QUEUING_PORT('notices', READING_BYTES, QUEUE_MESSAGES, PortDirection.Source);
  startReceiver(() => {
    eachMessage((timeout, message) => RECEIVE_QUEUING_MESSAGE(route, timeout, message), draw);
    mission.finish();
  });
  return fly();
}

program.register(main);
