// The best-effort partition. It decodes a picture in each frame, reports on "watch", dims the lights on line 2 of "io",
// and takes "notices". A bit flipped in `statusRepeats` makes it babble.

import { must, program } from '@faultline/platform/guest/lib';
import { DomainWord, PortWord } from '../abi/index';
import { row, windowOf } from '../common/domain';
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
import { compute, fly, mission, type Reading, READING_BYTES, show } from './parts/mission';
import { eachMessage, QUEUE_MESSAGES, startReceiver } from './parts/queues';
import { publish } from './parts/sampling';

const LIGHTS = 2;
const DIMMING_STEPS = 2;
const PICTURE_WORDS = 1024;

const picture = array<u32>(PICTURE_WORDS);
/** Nothing but a fault makes this other than 0. */
let statusRepeats: u32 = 0;
let io: i32 = 0;
let status: i32 = 0;
let notices: i32 = 0;

/** Past the stub and straight at the interface, which is as fast as a partition can send. */
function repeatStatus(): void {
  const window = windowOf(row(DomainWord.Ports, status, PortWord.Words)[PortWord.Connection]);
  for (let left = statusRepeats; left > 0; left--) window.send();
}

function entertain(frame: u32): void {
  for (let index: u32 = 0; index < PICTURE_WORDS; index++) picture[index] = compute(frame + index, 1);
  publish(status, frame, picture[0]);
  repeatStatus();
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
