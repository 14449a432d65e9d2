// The best-effort partition. It decodes a picture in each frame, reports on "watch", dims the lights on line 2 of "io",
// and takes "notices". A high bit flipped in `statusUpdates` makes it babble.

import { program } from '@faultline/platform/guest/lib';
import {
  CREATE_QUEUING_PORT,
  CREATE_SAMPLING_PORT,
  GET_QUEUING_PORT_STATUS,
  GET_SERVER_ID,
  ObjectStatus,
  PortDirection,
  RECEIVE_QUEUING_MESSAGE,
  WRITE_OUTPUT,
} from '../stub/index';
import { compute, fly, mission, must, type Reading, READING_BYTES, show } from './parts/mission';
import { eachMessage, QUEUE_MESSAGES, startReceiver } from './parts/queues';
import { publish } from './parts/sampling';

const LIGHTS = 2;
const DIMMING_STEPS = 2;
const PICTURE_WORDS = 1024;

const picture = array<u32>(PICTURE_WORDS);
let statusUpdates: u32 = 0;
let io: i32 = 0;
let status: i32 = 0;
let notices: i32 = 0;

function entertain(frame: u32): void {
  for (let index: u32 = 0; index < PICTURE_WORDS; index++) picture[index] = compute(frame + index, 1);
  for (let update: u32 = 0; update < statusUpdates; update++) publish(status, frame, update);
  for (let step: u32 = 0; step < DIMMING_STEPS; step++) WRITE_OUTPUT(io, LIGHTS, picture[step], 0);
  let digest: u32 = 0;
  for (const word of picture) digest = compute(digest ^ word, 0);
  show(frame, 'film', digest);
}

function announce(_notice: Reading): void {
  GET_QUEUING_PORT_STATUS(notices, onStack(new ObjectStatus()));
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  statusUpdates = 1;
  io = must(GET_SERVER_ID('io'));
  status = must(CREATE_SAMPLING_PORT('watch', READING_BYTES, PortDirection.Source));
  notices = must(CREATE_QUEUING_PORT('notices', READING_BYTES, QUEUE_MESSAGES, PortDirection.Destination));
  startReceiver(() => eachMessage((timeout, message) => RECEIVE_QUEUING_MESSAGE(notices, timeout, message), announce));
  mission.startPeriodic(() => {
    mission.eachFrame(entertain);
    mission.finish();
  });
  return fly();
}

program.register(main);
