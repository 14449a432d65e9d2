// Puts "command" out on line 1 of the server "io", at nine tenths of each frame if its constant `shaped` is true, and
// otherwise as soon as it gets there.

import { must, program } from '@faultline/platform/guest/lib';
import {
  CREATE_SAMPLING_PORT,
  GET_SERVER_ID,
  PortDirection,
  ReturnCode,
  TIMED_WAIT,
  GET_TIME,
  WRITE_OUTPUT,
} from '../stub/index';
import { fly, mission, Reading, READING_BYTES, show, showInvalid } from './parts/mission';
import { fetch } from './parts/sampling';

const LINE = 1;
const IS_SHAPED = option<boolean>('domain.shaped');

let io: i32 = 0;
let command: i32 = 0;

function actuate(frame: u32): void {
  const reading = onStack(new Reading());
  const time = mission.startOf(frame + 1) - mission.frameMicroseconds / 10;
  const isOut =
    fetch(command, frame, reading) &&
    WRITE_OUTPUT(io, LINE, reading.value, IS_SHAPED ? time : 0) === ReturnCode.NoError;
  if (isOut) show(frame, 'surface', reading.value);
  else showInvalid(frame);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  io = must(GET_SERVER_ID('io'));
  command = must(CREATE_SAMPLING_PORT('command', READING_BYTES, PortDirection.Destination));
  mission.startPeriodic(() => {
    mission.eachFrame(actuate);
    // The last output is still to go out, and the machine may end with this partition.
    TIMED_WAIT(mission.frameMicroseconds - (GET_TIME() % mission.frameMicroseconds));
    mission.finish();
  });
  return fly();
}

program.register(main);
