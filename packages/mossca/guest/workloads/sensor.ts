// Reads line 0 of the server "io" in each frame, and publishes it on "air-data".

import { must, program } from '@faultline/platform/guest/lib';
import { SAMPLE_MICROSECONDS } from '../abi/index';
import { CREATE_SAMPLING_PORT, GET_SERVER_ID, Input, PortDirection, READ_INPUT, ReturnCode } from '../stub/index';
import { fly, mission, READING_BYTES, show, showInvalid } from './parts/mission';
import { publish } from './parts/sampling';

const LINE = 0;

let io: i32 = 0;
let airData: i32 = 0;

function sense(frame: u32): void {
  const input = onStack(new Input());
  const isRead = READ_INPUT(io, LINE, input) === ReturnCode.NoError;
  if (!isRead || input.sample !== u32(mission.startOf(frame) / SAMPLE_MICROSECONDS)) return showInvalid(frame);
  publish(airData, frame, input.value);
  show(frame, 'air', input.value);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  io = must(GET_SERVER_ID('io'));
  airData = must(CREATE_SAMPLING_PORT('air-data', READING_BYTES, PortDirection.Source));
  mission.startPeriodic(() => {
    mission.eachFrame(sense);
    mission.finish();
  });
  return fly();
}

program.register(main);
