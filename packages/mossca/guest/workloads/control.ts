// Turns "air-data" into "command". A second process of lower priority takes the results from a buffer and logs them.

import { must, program } from '@faultline/platform/guest/lib';
import {
  CREATE_BUFFER,
  CREATE_PROCESS,
  CREATE_SAMPLING_PORT,
  INFINITE_TIME_VALUE,
  PortDirection,
  RECEIVE_BUFFER,
  SEND_BUFFER,
  START,
} from '../stub/index';
import { compute, fly, mission, Reading, READING_BYTES, show, showInvalid } from './parts/mission';
import { fetch, publish } from './parts/sampling';

const LAW_STEPS = 400;
const LOGGER_PRIORITY = 5;
const LOG_MESSAGES = 4;
/** A message of the frame alone says that it was invalid, and an empty one that the mission is over. */
const FRAME_BYTES = 4;

let airData: i32 = 0;
let command: i32 = 0;
let log: i32 = 0;

function steer(frame: u32): void {
  const reading = onStack(new Reading());
  const isValid = fetch(airData, frame, reading);
  reading.frame = frame;
  reading.value = compute(reading.value, LAW_STEPS);
  if (isValid) publish(command, frame, reading.value);
  SEND_BUFFER(log, addressOf(reading), isValid ? READING_BYTES : FRAME_BYTES, 0);
}

function keepLog(): void {
  const reading = onStack(new Reading());
  for (;;) {
    const bytes = RECEIVE_BUFFER(log, INFINITE_TIME_VALUE, addressOf(reading));
    if (bytes === READING_BYTES) show(reading.frame, 'command', reading.value);
    else if (bytes === FRAME_BYTES) showInvalid(reading.frame);
    else return mission.finish();
  }
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  airData = must(CREATE_SAMPLING_PORT('air-data', READING_BYTES, PortDirection.Destination));
  command = must(CREATE_SAMPLING_PORT('command', READING_BYTES, PortDirection.Source));
  log = must(CREATE_BUFFER('log', READING_BYTES, LOG_MESSAGES));
  START(must(CREATE_PROCESS(keepLog, LOGGER_PRIORITY)));
  mission.startPeriodic(() => {
    mission.eachFrame(steer);
    SEND_BUFFER(log, 0, 0, INFINITE_TIME_VALUE);
  });
  return fly();
}

program.register(main);
