// Wants all of its hart between two times, given in microseconds from reset.

import { print, program, sleepUntil, ticks } from '@faultline/platform/guest/lib';
import { spin } from './parts/work';

function main(start: u32, end: u32): i32 {
  sleepUntil(ticks(start));
  spin(ticks(end));
  print('done');
  return 0;
}

program.register(main);
