// A plain periodic partition, with whichever of these sampling ports it is given: it publishes on "feed" or computes
// on what comes from there, and looks at "watch" without relying on it.

import { program } from '@faultline/platform/guest/lib';
import { CREATE_SAMPLING_PORT, PortDirection } from '../stub/index';
import { compute, fly, mission, Reading, READING_BYTES, show, showInvalid } from './parts/mission';
import { fetch, publish } from './parts/sampling';

const STEPS = 200;

let input: i32 = 0;
let output: i32 = 0;
let watched: i32 = 0;

function relay(frame: u32): void {
  const reading = onStack(new Reading());
  if (input >= 0 && !fetch(input, frame, reading)) return showInvalid(frame);
  const value = compute(reading.value + frame, STEPS);
  if (output >= 0) publish(output, frame, value);
  show(frame, 'value', value);
  if (watched >= 0) fetch(watched, frame, reading);
}

function main(first: u32, frames: u32, length: u32, offset: u32): i32 {
  mission.describe(first, frames, length, offset);
  input = CREATE_SAMPLING_PORT('feed', READING_BYTES, PortDirection.Destination);
  output = CREATE_SAMPLING_PORT('feed', READING_BYTES, PortDirection.Source);
  watched = CREATE_SAMPLING_PORT('watch', READING_BYTES, PortDirection.Destination);
  mission.startPeriodic(() => {
    mission.eachFrame(relay);
    mission.finish();
  });
  return fly();
}

program.register(main);
